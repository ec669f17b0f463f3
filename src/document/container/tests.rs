use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::document::{Reader, Reading, Shape};

const ORDER: &[u8] = include_bytes!("../../../sample-orders/valid/diner.xml");

fn zipped(members: &[(&str, &[u8])], method: CompressionMethod) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(bytes).unwrap();
    gzip.finish().unwrap()
}

fn mail(name: &str, attachment: &str) -> String {
    format!(
        "Subject: Order\nMIME-Version: 1.0\nContent-Type: multipart/mixed;\n boundary=out\n\n--out\n\
         Content-Type: multipart/alternative; boundary=in\n\n--in\n\nHello\n--in--\n--out\n\
         Content-Disposition: attachment; {name}\n\n{attachment}\n--out--"
    )
}

fn read(bytes: &[u8]) -> Reading {
    Reader { most_bytes: Some(1 << 20), ..Reader::default() }.read(bytes)
}

fn errors(bytes: &[u8]) -> Vec<String> {
    read(bytes)
        .merged()
        .findings
        .into_iter()
        .filter(|finding| finding.is_error())
        .map(|finding| finding.code)
        .collect()
}

#[test]
fn no_start_of_a_container_gives_an_order() {
    let stored = |name, bytes| zipped(&[(name, bytes)], CompressionMethod::Stored);
    let inner = stored("a.xml", ORDER);
    let letter = mail("filename=a.xml", str::from_utf8(ORDER).unwrap());
    for whole in [stored("a.zip", &inner), gzipped(ORDER), letter.into_bytes()] {
        assert_eq!(read(&whole).merged().orders.len(), 1);
        for end in 90..whole.len() {
            let cut = read(&whole[..end]).merged();
            assert_eq!((cut.shape, cut.orders.len()), (Shape::Unfinished, 0), "{end}");
        }
    }
}

#[test]
fn a_forwarded_mail_is_opened_and_encoded_names_are_read() {
    let inner = mail("filename*0*=utf-8''M%C3%BC; filename*1=ller.xml", str::from_utf8(ORDER).unwrap());
    let outer =
        mail("filename=\"=?iso-8859-1?Q?Gr=FC=DFe_1?= =?utf-8?B?LmVtbA==?=\"", &inner.replace("out", "deep"));
    let [forwarded] = &read(outer.as_bytes()).members[..] else { panic!() };
    assert_eq!([&forwarded.name, &forwarded.reading.members[0].name], ["Grüße 1.eml", "Müller.xml"]);
}

#[test]
fn a_damaged_member_is_named_and_its_neighbour_is_still_read() {
    let mut bytes =
        zipped(&[("bad.xml", b"<order>spoil</order>"), ("good.xml", ORDER)], CompressionMethod::Stored);
    let at = memchr::memmem::find(&bytes, b"spoil").unwrap();
    bytes[at] = b'S';
    let reading = read(&bytes).merged();
    assert!(reading.findings[0].code == "malformed-file" && reading.findings[0].message.contains("bad.xml"));
    assert_eq!(reading.orders.len(), 1);
}

#[test]
fn two_members_of_one_name_are_refused_and_the_limits_count_for_all_members_together() {
    let mut twins = zipped(&[("1.xml", ORDER), ("2.xml", ORDER)], CompressionMethod::Deflated);
    for at in memchr::memmem::find_iter(&twins.clone(), b"2.xml") {
        twins[at] = b'1';
    }
    assert_eq!(errors(&twins), ["malformed-file"]);

    let half = gzipped(&[ORDER, &vec![b' '; 600 << 10]].concat());
    let both = zipped(&[("1.gz", &half), ("2.gz", &half)], CompressionMethod::Stored);
    assert_eq!((errors(&both), read(&both).members.len()), (vec!["too-large".into()], 0));
    let names: Vec<_> = (0..10_001).map(|number| number.to_string()).collect();
    let many: Vec<(&str, &[u8])> = names.iter().map(|name| (name.as_str(), &[][..])).collect();
    assert_eq!(errors(&zipped(&many, CompressionMethod::Stored)), ["too-large"]);
    assert_eq!(errors(&gzipped(&gzipped(&gzipped(&gzipped(ORDER))))), ["too-deep"]);
}

#[test]
fn an_archive_is_withheld_only_if_it_may_hold_a_secret() {
    let secret = gzipped(br#"{"order_key": "wc_1"}"#);
    assert_eq!(
        Reader::default().without_secrets(zipped(&[("a.gz", &secret)], CompressionMethod::Deflated)),
        None
    );
    assert_eq!(Reader::default().without_secrets(gzipped(ORDER)), Some(gzipped(ORDER)));
}
