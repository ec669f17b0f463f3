//! Naming the segment and the element that a finding is about.

use super::loops::write_name;
use super::segments::segments;
use crate::order::check::aside::Aside;
use crate::order::check::finding::{Finding, Place};

/// `findings` are in the order of the text.
pub fn name_places(text: &str, findings: &mut [Finding]) {
    let mut all = segments(text).map_while(Result::ok).peekable();
    for finding in findings {
        let Place::Text(span) = finding.place else { continue };
        let start = span.range().start;
        while all.next_if(|segment| segment.at().end <= start).is_some() {}
        let Some(segment) = all.peek().filter(|segment| (2..=3).contains(&segment.tag().len())) else {
            continue;
        };
        finding.add_aside(match segment.fields().find(|field| field.at.contains(&start)) {
            Some(field) => {
                let mut name = String::new();
                write_name(&mut name, segment.tag(), &field);
                Aside::InElement { name }
            }
            None => Aside::InSegment { tag: segment.tag().into() },
        });
    }
}
