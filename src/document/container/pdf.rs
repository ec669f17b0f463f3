//! The files that are embedded in a PDF, as an Order-X order is.

use std::collections::HashSet;

use lopdf::{DecompressError, Dictionary, Document, Error, LoadOptions, Object, ObjectId};

use super::archive::{Allowance, Packed, cut_short, damaged};
use crate::document::flaw::Flaw;
use crate::order::check::terms::FileType;

pub fn embedded_files(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<Packed>, Flaw> {
    const END_IS_WITHIN: usize = 1024;
    if memchr::memmem::find(&bytes[bytes.len().saturating_sub(END_IS_WITHIN)..], b"%%EOF").is_none() {
        return Err(cut_short(FileType::Pdf));
    }
    let options = LoadOptions {
        max_decompressed_size: Some(allowance.bytes_left() as usize),
        ..LoadOptions::default()
    };
    let pdf = Document::load_mem_with_options(bytes, options).map_err(|error| flaw(error, allowance))?;
    let mut members = Vec::new();
    for (name, id) in specifications(&pdf) {
        let stream = pdf.get_object(id).and_then(Object::as_stream);
        let content =
            stream.and_then(|stream| stream.get_plain_content_with_limit(allowance.bytes_left() as usize));
        let content = content.map_err(|error| flaw(error, allowance))?;
        allowance.count_member(content.len() as u64)?;
        members.push(Packed::new(name, Ok(content)));
    }
    Ok(members)
}

fn flaw(error: Error, allowance: &mut Allowance) -> Flaw {
    match error {
        Error::Decompress(DecompressError::MemoryLimitExceeded { .. }) => allowance.exceeded(),
        other => damaged(FileType::Pdf, &other),
    }
}

/// The name and the stream of each file that the catalogue lists, by name or as associated. Most are in both.
fn specifications(pdf: &Document) -> Vec<(String, ObjectId)> {
    let Ok(catalogue) = pdf.catalog() else { return Vec::new() };
    let by_name = within(pdf, catalogue, b"Names").and_then(|names| names.get(b"EmbeddedFiles").ok());
    let mut ahead: Vec<_> = catalogue.get(b"AF").into_iter().chain(by_name).collect();
    let (mut seen, mut found) = (HashSet::new(), Vec::new());
    while let Some(object) = ahead.pop() {
        match object {
            Object::Reference(id) if seen.insert(*id) => ahead.extend(pdf.get_object(*id)),
            Object::Array(items) => ahead.extend(items.iter().rev()),
            Object::Dictionary(node) => match within(pdf, node, b"EF") {
                Some(streams) => {
                    let stream = streams.get(b"F").or(streams.get(b"UF")).and_then(Object::as_reference);
                    let name = node.get(b"UF").or(node.get(b"F")).and_then(lopdf::decode_text_string);
                    found.extend(
                        stream.ok().filter(|id| seen.insert(*id)).map(|id| (name.unwrap_or_default(), id)),
                    );
                }
                None => ahead.extend(node.get(b"Kids").into_iter().chain(node.get(b"Names"))),
            },
            _ => {}
        }
    }
    found
}

fn within<'p>(pdf: &'p Document, dictionary: &'p Dictionary, key: &[u8]) -> Option<&'p Dictionary> {
    dictionary.get_deref(key, pdf).and_then(Object::as_dict).ok()
}
