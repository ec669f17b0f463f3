//! A CSV table of rows by key, read as a spreadsheet saves it.

use crate::base::language;
use crate::base::text::quoted;
use crate::order::check::tables::{TableKind, TableRow, Tables};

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

fn find_header(text: &str, kind: TableKind) -> Result<Header, String> {
    let (key, columns) = (kind.columns()[0], &kind.columns()[1..]);
    let usual = &columns[..kind.usual_columns() - 1];
    let by_delimiter = |delimiter: u8| {
        rows(text, delimiter).take(LAST_LINE_FOR_HEADER).map_while(Result::ok).enumerate().find_map(
            |(rows_before, row)| {
                let place = |name: &str| row.iter().position(|cell| cell.trim().eq_ignore_ascii_case(name));
                let places: Vec<_> = columns.iter().map(|name| place(name)).collect();
                let header = Header { delimiter, rows_before, width: row.len(), key: place(key)?, places };
                header.places[..usual.len()].iter().any(Option::is_some).then_some((header, row))
            },
        )
    };
    let wanted = || format!("{key},{}", usual.join(","));
    let (header, row) = [b',', b';', b'\t', b'|']
        .into_iter()
        .find_map(by_delimiter)
        .ok_or_else(|| format!("it needs a header row: {}", wanted()))?;
    // Other columns may be there for people, but one in place of a missing one is likely a slip.
    let is_known = |index: usize| index == header.key || header.places.contains(&Some(index));
    let missing = usual.iter().zip(&header.places).find(|(_, place)| place.is_none());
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

/// Adds its rows to `tables`.
pub fn parse(text: &str, kind: TableKind, tables: &mut Tables) -> Result<(), String> {
    let header = find_header(text, kind)?;
    for row in rows(text, header.delimiter).skip(header.rows_before + 1) {
        let row = row.map_err(|error| error.to_string())?;
        let wrong = |why: &str| format!("line {}: {why}", line_of(text, &row));
        if row.iter().all(|cell| cell.trim().is_empty()) {
            continue;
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
        let places = [Some(header.key)].into_iter().chain(header.places.iter().copied());
        let cells = places.map(|place| place.and_then(|index| row.get(index)).unwrap_or_default());
        let new = TableRow::new(kind, cells).map_err(|fault| wrong(&fault.say(language::operators())))?;
        if let Some(earlier) = tables.insert(new)
            && tables
                .get(kind, &earlier.key())
                .is_some_and(|new| !new.named_cells().skip(1).eq(earlier.named_cells().skip(1)))
        {
            let key = kind.columns()[0];
            return Err(wrong(&format!(
                "the {key} {} is in an earlier row too, with other values",
                quoted(earlier.code())
            )));
        }
    }
    Ok(())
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
        let mut tables = Tables::default();
        parse(text, TableKind::Items, &mut tables)?;
        let mut rows: Vec<_> =
            tables.rows(TableKind::Items).map(|row| (row.key(), row.cell("sku").to_owned())).collect();
        rows.sort();
        Ok(rows)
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
            ("1,A\r\n\r\n2,", "line 4: it has no sku"),
            ("1,A\0", "line 2: it has a control character in the column sku"),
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
        let misnamed = find_header("code,street,zip", TableKind::Places).err().unwrap();
        assert!(misnamed.contains("a column \"zip\""), "{misnamed}");
    }
}
