//! Finding the messages in their envelopes, and checking each trailer against what it closes.

use std::ops::Range;

use super::segments::{Segment, Separators, segments};
use crate::document::flaw::Flaw;
use crate::document::syntax::Syntax;
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;

/// An interchange, a group or a message.
pub struct Level {
    pub header: &'static str,
    pub trailer: &'static str,
    /// The element of the header that the trailer repeats.
    pub control: usize,
}

const MESSAGE: usize = 2;

/// From the outermost in.
pub fn levels(syntax: Syntax) -> &'static [Level; 3] {
    const fn level(header: &'static str, trailer: &'static str, control: usize) -> Level {
        Level { header, trailer, control }
    }
    static X12: [Level; 3] = [level("ISA", "IEA", 13), level("GS", "GE", 6), level("ST", "SE", 2)];
    static EDIFACT: [Level; 3] = [level("UNB", "UNZ", 5), level("UNG", "UNE", 5), level("UNH", "UNT", 1)];
    if syntax == Syntax::X12 { &X12 } else { &EDIFACT }
}

pub struct Message<'t> {
    /// The headers of its interchange and its group, and then its own segments.
    pub segments: Vec<Segment<'t>>,
    /// What its trailer has wrong.
    pub faults: Vec<Finding>,
}

impl Message<'_> {
    /// As an unfolded interchange that has nothing else. Its outer trailers are empty.
    pub fn alone(&self) -> String {
        let separators = self.segments[0].separators;
        let [interchange, group, _] = levels(separators.syntax);
        let has_group = self.segments[1].tag() == group.header;
        let trailers = has_group.then_some(group.trailer).into_iter().chain([interchange.trailer]);
        let texts = self.segments.iter().map(|segment| segment.text).chain(trailers);
        let mut text = separators.advice();
        text.extend(texts.flat_map(|text| [text.into(), separators.line_end()]));
        text
    }
}

/// A header whose trailer has not come yet.
#[derive(Clone, Copy)]
struct Open<'t> {
    header: Segment<'t>,
    /// Of what the trailer counts.
    count: usize,
}

/// Calls `each` with every message of an unfolded text, and returns what the outer trailers have wrong.
pub fn for_each_message<'t>(
    text: &'t str,
    syntax: Syntax,
    mut each: impl FnMut(Message<'t>),
) -> Result<Vec<Finding>, Flaw> {
    let levels = levels(syntax);
    let mut open: [Option<Open>; 3] = [None; 3];
    let (mut inside, mut faults, mut last) = (Vec::new(), Vec::new(), None);
    for segment in segments(text) {
        let segment = segment?;
        let tag = segment.tag();
        last = Some(segment);
        // Every tag of an envelope starts with one of these, and most others do not.
        let own_levels = if tag.starts_with(['I', 'G', 'S', 'U']) { &levels[..] } else { &[] };
        let closed = own_levels.iter().position(|level| level.trailer == tag);
        let is_whole = segment.is_ended || (closed == Some(0) && is_whole_without_end(&segment, open[0]));
        if !is_whole {
            break;
        }
        let opened = own_levels.iter().position(|level| level.header == tag);
        let innermost = open.iter().rposition(Option::is_some);
        let is_in_place = match (opened, closed) {
            _ if segment.separators.syntax != syntax => false,
            // EDIFACT can do without groups.
            (Some(MESSAGE), _) if syntax == Syntax::Edifact => matches!(innermost, Some(0 | 1)),
            (Some(level), _) => innermost == level.checked_sub(1),
            (_, Some(level)) => innermost == Some(level),
            _ if tag == "UNA" => innermost.is_none(),
            // That is a receipt for an interchange, which stands outside any group.
            _ if tag == "TA1" => innermost == Some(0),
            _ => innermost == Some(MESSAGE),
        };
        if !is_in_place {
            return Err(out_of_place(&segment, levels, innermost));
        }
        check_tag(&segment)?;
        if let Some(level) = opened {
            if let Some(outer) = open.iter_mut().flatten().next_back() {
                outer.count += 1;
            }
            if level == MESSAGE {
                inside.extend(open.iter().flatten().map(|outer| outer.header));
            }
            open[level] = Some(Open { header: segment, count: 0 });
        }
        if let Some(message) = &mut open[MESSAGE] {
            message.count += 1;
            inside.push(segment);
        }
        if let Some((level, opened)) = closed.and_then(|level| Some((level, open[level].take()?))) {
            let wrong = check_trailer(&segment, &opened, &levels[level]);
            if level == MESSAGE {
                each(Message { segments: std::mem::take(&mut inside), faults: wrong });
            } else {
                faults.extend(wrong);
            }
            last = last.filter(|_| level > 0);
        }
    }
    match last {
        None => Ok(faults),
        // Only its start is marked, since a header that is cut short may end in its password.
        Some(last) => Err(Flaw::unfinished(
            last.start..last.start + last.tag().len(),
            FindingKind::EndsBeforeTrailer { tag: levels[0].trailer.into() },
        )),
    }
}

/// Where line breaks end segments, the file's last may be missing. Then the number shows that it is all there.
fn is_whole_without_end(trailer: &Segment, interchange: Option<Open>) -> bool {
    let Separators { syntax, terminator, .. } = trailer.separators;
    let control = |open: Open| open.header.value(levels(syntax)[0].control);
    terminator == '\n' && interchange.is_some_and(|open| trailer.value(2).len() >= control(open).len())
}

fn place_of_tag(segment: &Segment) -> Range<usize> {
    segment.start..segment.start + segment.text.ceil_char_boundary(segment.tag().len().max(1))
}

fn out_of_place(segment: &Segment, levels: &[Level; 3], innermost: Option<usize>) -> Flaw {
    let is_of_envelope = levels.iter().any(|level| [level.header, level.trailer].contains(&segment.tag()));
    let wanted = match innermost {
        None => levels[0].header,
        Some(MESSAGE) => levels[MESSAGE].trailer,
        Some(0) if segment.separators.syntax == Syntax::X12 && segment.tag() != "ISA" => levels[1].header,
        Some(level) if is_of_envelope => levels[level].trailer,
        Some(_) => levels[MESSAGE].header,
    };
    Flaw::malformed(
        place_of_tag(segment),
        FindingKind::SegmentOutOfPlace { wanted: wanted.into() },
        Remedy::CorrectEdi,
    )
}

/// What is no tag is most often the rest of a text that held the terminator.
fn check_tag(segment: &Segment) -> Result<(), Flaw> {
    let (tag, separators) = (segment.tag(), segment.separators);
    let next = segment.text[tag.len()..].chars().next();
    let is_tag = (2..=3).contains(&tag.len())
        && !tag.bytes().any(|byte| byte.is_ascii_lowercase())
        && (tag == "UNA" || next.is_none_or(|c| c == separators.element || c == separators.component));
    if is_tag {
        Ok(())
    } else {
        Err(Flaw::malformed(place_of_tag(segment), FindingKind::NoTag, Remedy::KeepSeparatorsOut))
    }
}

fn check_trailer(trailer: &Segment, opened: &Open, level: &Level) -> Vec<Finding> {
    let (stated, repeated, control) =
        (trailer.value(1), trailer.value(2), opened.header.value(level.control));
    let mut wrong = Vec::new();
    if stated.parse() != Ok(opened.count) {
        wrong.push((1, FindingKind::WrongCount { stated: stated.as_str().into(), counted: opened.count }));
    }
    if repeated.trim_start_matches('0') != control.trim_start_matches('0') {
        let (repeated, control) = (repeated.as_str().into(), control.as_str().into());
        wrong.push((2, FindingKind::WrongControlNumber { repeated, header: level.header.into(), control }));
    }
    let remedies = [Remedy::CorrectEdi, Remedy::RelaxEnvelope];
    let finding =
        |(element, kind)| Finding::error_of(kind).at(trailer.place_of(element)).with(remedies.clone());
    wrong.into_iter().map(finding).collect()
}

/// The headers and trailers of a text, as far as it can be read.
pub fn outline(text: &str, syntax: Syntax) -> Vec<Segment<'_>> {
    let is_of_envelope = |segment: &Segment| {
        segment.is_ended
            && levels(syntax).iter().any(|level| [level.header, level.trailer].contains(&segment.tag()))
    };
    segments(text).map_while(Result::ok).filter(is_of_envelope).collect()
}
