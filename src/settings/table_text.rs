//! A CSV table of rows by key, read as a spreadsheet saves it.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::base::text::{collapse, is_rounded_number, quoted};

/// A title or a few empty rows may stand above the header.
const LAST_LINE_FOR_HEADER: usize = 20;

fn rows(text: &str, delimiter: u8) -> csv::StringRecordsIntoIter<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
        .into_records()
}

/// Which columns there are, and how they are parted.
struct Header {
    delimiter: u8,
    rows_before: usize,
    width: usize,
    key: usize,
    /// Where each wanted column is, if it is there.
    places: Vec<Option<usize>>,
}

fn find_header(text: &str, key: &str, columns: &[&str]) -> Result<Header, String> {
    let by_delimiter = |delimiter: u8| {
        rows(text, delimiter).take(LAST_LINE_FOR_HEADER).map_while(Result::ok).enumerate().find_map(
            |(rows_before, row)| {
                let place = |name: &str| row.iter().position(|cell| cell.trim().eq_ignore_ascii_case(name));
                let places: Vec<_> = columns.iter().map(|name| place(name)).collect();
                let header = Header { delimiter, rows_before, width: row.len(), key: place(key)?, places };
                header.places.iter().any(Option::is_some).then_some((header, row))
            },
        )
    };
    let wanted = || format!("{key},{}", columns.join(","));
    let (header, row) = [b',', b';', b'\t', b'|']
        .into_iter()
        .find_map(by_delimiter)
        .ok_or_else(|| format!("it needs a header row: {}", wanted()))?;
    // Other columns may be there for people, but one in place of a missing one is likely a slip.
    let is_known = |index: usize| index == header.key || header.places.contains(&Some(index));
    let missing = columns.iter().zip(&header.places).find(|(_, place)| place.is_none());
    match row
        .iter()
        .enumerate()
        .find(|(index, cell)| !is_known(*index) && !cell.trim().is_empty())
        .zip(missing)
    {
        Some(((_, other), (missing, _))) => Err(format!(
            "it has a column {} but none named \"{missing}\"; the columns are {}",
            quoted(other.trim()),
            wanted()
        )),
        None => Ok(header),
    }
}

/// `make` is given the cells of `columns`. Keys are in lower case.
pub fn parse<T: PartialEq>(
    text: &str,
    key: &str,
    columns: &[&str],
    make: impl Fn(&[String]) -> Result<T, &'static str>,
) -> Result<HashMap<String, T>, String> {
    let header = find_header(text, key, columns)?;
    let mut table = HashMap::with_capacity(memchr::memchr_iter(b'\n', text.as_bytes()).count());
    let mut cells = Vec::new();
    for row in rows(text, header.delimiter).skip(header.rows_before + 1) {
        let row = row.map_err(|error| error.to_string())?;
        let wrong = |why: &str| format!("line {}: {why}", line_of(text, &row));
        let cell = |index: usize| collapse(row.get(index).unwrap_or_default());
        let code = cell(header.key);
        if code.is_empty() && row.iter().all(|cell| cell.trim().is_empty()) {
            continue;
        } else if row.iter().any(|cell| cell.chars().any(|c| c < ' ' && !"\t\r\n".contains(c))) {
            // No order that holds one could be exported as XML.
            return Err(wrong("it has a control character in it"));
        } else if code.is_empty() {
            return Err(wrong(&format!("it has no {key}")));
        } else if row.iter().skip(header.width).any(|cell| !cell.trim().is_empty()) {
            return Err(wrong(
                "it has more cells than the header; put quotes round a cell that holds the separator",
            ));
        } else if row.iter().any(|cell| {
            cell.contains('\n')
                && cell.matches(char::from(header.delimiter)).count() + 1 >= header.width.max(2)
        }) {
            return Err(wrong("a quote is not closed, so that a cell runs on into the next rows"));
        }
        cells.clear();
        cells.extend(
            header.places.iter().map(|place| place.map(|index| cell(index).into_owned()).unwrap_or_default()),
        );
        if let Some(spoilt) =
            cells.iter().map(String::as_str).chain([&*code]).find(|cell| is_rounded_number(cell))
        {
            return Err(wrong(&format!(
                "a spreadsheet has rounded a long number to {spoilt}; format its column as text, and type it again"
            )));
        }
        let value = make(&cells).map_err(wrong)?;
        match table.entry(code.to_lowercase()) {
            Entry::Vacant(free) => drop(free.insert(value)),
            Entry::Occupied(earlier) if *earlier.get() == value => {}
            Entry::Occupied(_) => {
                return Err(wrong(&format!(
                    "the {key} {} is in an earlier row too, with other values",
                    quoted(&code)
                )));
            }
        }
    }
    Ok(table)
}

/// The reader's own position is that of any empty lines before the row.
fn line_of(text: &str, row: &csv::StringRecord) -> usize {
    let start = row.position().map_or(0, |position| position.byte() as usize);
    let rest = text.get(start..).unwrap_or_default().trim_start_matches(['\r', '\n']);
    crate::document::lines(&text[..text.len() - rest.len()]).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn items(text: &str) -> Result<Vec<(String, String)>, String> {
        let table = parse(text, "code", &["sku"], |cells| {
            Some(cells[0].clone()).filter(|sku| !sku.is_empty()).ok_or("no sku")
        })?;
        Ok(table.into_iter().collect::<std::collections::BTreeMap<_, _>>().into_iter().collect())
    }

    #[test]
    fn a_table_is_read_however_a_spreadsheet_saves_it() {
        for text in [
            "code,sku\n007,A\nAb,B",
            "sep=;\r\nOur items;;\r\n;;\r\n SKU ;Remark;Code\r\nA;x, y;007\r\n\r\n;;\r\nB;;AB;;\r\nA;again;007\r\n",
            "code\tsku\r\"007\"\tA\rab \t B\r",
        ] {
            assert_eq!(
                items(text).unwrap(),
                [("007".into(), "A".into()), ("ab".into(), "B".into())],
                "{text}"
            );
        }
    }

    #[test]
    fn a_wrong_row_is_named() {
        for (rows, wanted) in [
            ("1,A\r\n\r\n2,", "line 4: no sku"),
            ("1,A\0", "line 2: it has a control character"),
            (",A", "line 2: it has no code"),
            ("1,A\n1,B", "line 3: the code \"1\" is in an earlier row too"),
            ("1,A,B", "line 2: it has more cells"),
            ("1,\"A\n2,B\n3,C", "line 2: a quote is not closed"),
            ("4.00638E+12,A", "line 2: a spreadsheet has rounded"),
        ] {
            let said = items(&format!("code,sku\n{rows}")).unwrap_err();
            assert!(said.starts_with(wanted), "{said}");
        }
        assert_eq!(items("1,A").unwrap_err(), "it needs a header row: code,sku");
        let misnamed = find_header("code,street,zip", "code", &["street", "postcode"]).err().unwrap();
        assert!(misnamed.contains("a column \"zip\""), "{misnamed}");
    }
}
