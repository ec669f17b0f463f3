//! A link that opens a mail to a sender.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

/// Mail programs cut or refuse a longer link.
const LONGEST_BYTES: usize = 8000;

/// `None` unless `address` is one plain address. A body that does not fit is left out, to be pasted in.
pub fn mail_link(address: &str, subject: &str, body: &str) -> Option<String> {
    let (name, host) = address.split_once('@')?;
    let is_plain =
        |part: &str| !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || ".-_+'".contains(c));
    let encoded = |text: &str| utf8_percent_encode(text, NON_ALPHANUMERIC).to_string();
    let link = format!("mailto:{}@{}?subject={}", encoded(name), encoded(host), encoded(subject));
    let with_body = format!("{link}&body={}", encoded(&body.replace('\n', "\r\n")));
    (is_plain(name) && is_plain(host)).then_some(if with_body.len() <= LONGEST_BYTES {
        with_body
    } else {
        link
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_senders_text_adds_no_header_and_no_recipient() {
        assert_eq!(
            mail_link("jo@x", "a&cc=b", "1\n2").unwrap(),
            "mailto:jo@x?subject=a%26cc%3Db&body=1%0D%0A2"
        );
        for address in ["jo@x?bcc=spy@y", "jo@x,spy@y", "jo", "jo@x\nbcc:spy"] {
            assert_eq!(mail_link(address, "", ""), None, "{address}");
        }
    }
}
