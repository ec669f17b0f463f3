//! The parts of a mail, at any depth. A forwarded mail is a member like any other.

use super::archive::{Allowance, Packed, cut_short, damaged};
use super::mime::{self, Headed, Multipart, Part};
use crate::document::flaw::Flaw;
use crate::document::foreign::binary_type;
use crate::order::check::terms::FileType;

const MOST_NESTING: usize = 16;

/// Without a closing boundary there is no telling where it ends.
pub fn may_grow(mail: &[u8]) -> bool {
    Multipart::of(Headed::of(mail).header("content-type")).is_none()
}

/// The address that a reply goes to, if these are the bytes of a mail.
pub fn sender_of(bytes: &[u8]) -> Option<String> {
    let headed = (binary_type(bytes) == Some(FileType::Mail)).then(|| Headed::of(bytes))?;
    let header =
        ["reply-to", "from"].map(|name| headed.header(name)).into_iter().find(|header| !header.is_empty())?;
    let address = header.rsplit_once('<').map_or(header, |(_, address)| address);
    Some(address.trim().trim_end_matches('>').into())
}

pub fn parts(mail: &[u8], allowance: &mut Allowance) -> Result<Vec<Packed>, Flaw> {
    let mut members = Vec::new();
    add_parts(mail, MOST_NESTING, allowance, &mut members)?;
    Ok(members)
}

fn add_parts(
    part: &[u8],
    depth_left: usize,
    allowance: &mut Allowance,
    members: &mut Vec<Packed>,
) -> Result<(), Flaw> {
    let headed = Headed::of(part);
    let content_type = headed.header("content-type");
    if let Some(multipart) = Multipart::of(content_type).filter(|_| depth_left > 0) {
        allowance.count_member(0)?;
        let split = mime::split(headed.content, multipart.boundary, allowance.members_left());
        for inner in &split.parts {
            add_parts(inner, depth_left - 1, allowance, members)?;
        }
        return if split.is_whole { Ok(()) } else { Err(cut_short(FileType::Mail)) };
    }
    let media_type = content_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
    let is_attached = headed.header("content-disposition").to_ascii_lowercase().starts_with("attachment");
    let member = match mime::decode(part) {
        Ok(Part { enclosure, charset }) => Packed {
            is_mail_text: !is_attached
                && enclosure.name.is_none()
                && ["", "text/plain", "text/html"].contains(&&*media_type),
            charset,
            ..Packed::new(enclosure.name.unwrap_or_default(), Ok(enclosure.bytes))
        },
        Err(why) => Packed::new("", Err(damaged(FileType::Mail, &why).finding().clone().into())),
    };
    allowance.count_member(member.content.as_ref().map_or(0, Vec::len) as u64)?;
    members.push(member);
    Ok(())
}
