//! The flowchart and the stages as a diagram.

use std::fmt::Write;

use quick_xml::escape::escape;

use crate::settings::Settings;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Mermaid,
    Dot,
    Svg,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Step,
    Decision,
    Refusal,
    Stage,
    End,
}

struct Node {
    id: String,
    /// The title, then notes.
    lines: Vec<String>,
    kind: Kind,
    column: usize,
    row: usize,
}

/// Nodes on a grid that is read downwards, and edges as from, to and label.
#[derive(Default)]
struct Diagram {
    nodes: Vec<Node>,
    edges: Vec<(usize, usize, &'static str)>,
}

impl Diagram {
    /// Adds a node below those in `from`, and returns its index.
    fn add(
        &mut self,
        id: &str,
        lines: Vec<String>,
        kind: Kind,
        column: usize,
        from: &[(usize, &'static str)],
    ) -> usize {
        let row = from.iter().map(|&(earlier, _)| self.nodes[earlier].row + 1).max().unwrap_or(0);
        self.edges.extend(from.iter().map(|&(earlier, label)| (earlier, self.nodes.len(), label)));
        self.nodes.push(Node { id: id.into(), lines, kind, column, row });
        self.nodes.len() - 1
    }

    fn of(settings: &Settings) -> Self {
        let mut diagram = Self::default();
        let mut add = |title: &str, kind, column, from: &[_]| {
            diagram.add(&title.replace(' ', "_").replace('?', ""), vec![title.into()], kind, column, from)
        };
        let poll = add("poll", Kind::Step, 1, &[]);
        let read = add("read", Kind::Step, 1, &[(poll, "")]);
        let validate = add("validate", Kind::Step, 1, &[(read, "")]);
        let valid = add("valid?", Kind::Decision, 1, &[(validate, "")]);
        let enqueue = add("enqueue", Kind::Step, 1, &[(valid, "yes")]);
        let print = add("print", Kind::Step, 1, &[(enqueue, "")]);
        add("archive", Kind::End, 1, &[(print, "")]);
        let report = add("report errors", Kind::Refusal, 0, &[(valid, "no")]);
        add("terminate", Kind::Refusal, 0, &[(report, "")]);

        let mut before = vec![(enqueue, "queue")];
        for group in settings.plan.groups() {
            let added = group.iter().enumerate().map(|(place, stage)| {
                let written = settings.stage(&stage.name);
                let title = if stage.name.is_empty() { "claim" } else { &stage.name };
                let kind = written.map_or("worker", |written| &written.kind);
                let mut lines = vec![
                    title.into(),
                    format!("{kind}{}", if stage.undo.is_some() { ", with undo" } else { "" }),
                ];
                lines.extend(stage.when.as_ref().map(|when| format!("when {when}")));
                (
                    diagram.add(
                        &format!("stage{}", diagram.nodes.len()),
                        lines,
                        Kind::Stage,
                        2 + place,
                        &before,
                    ),
                    "",
                )
            });
            before = added.collect();
        }
        diagram.add("done", vec!["done".into()], Kind::End, 2, &before);
        diagram
    }

    fn mermaid(&self) -> String {
        let mut out = String::from("flowchart TD\n");
        for Node { id, lines, kind, .. } in &self.nodes {
            let plain =
                |c: char| if "\"#<>&`".contains(c) { format!("#{};", u32::from(c)) } else { c.into() };
            let label = lines
                .iter()
                .map(|line| line.chars().map(plain).collect())
                .collect::<Vec<String>>()
                .join("<br>");
            let (open, close) = match kind {
                Kind::Decision => ("{", "}"),
                Kind::End => ("([", "])"),
                _ => ("[", "]"),
            };
            let _ = writeln!(out, "    {id}{open}\"{label}\"{close}");
        }
        for &(from, to, label) in &self.edges {
            let label = if label.is_empty() { String::new() } else { format!("|{label}|") };
            let _ = writeln!(out, "    {} -->{label} {}", self.nodes[from].id, self.nodes[to].id);
        }
        out
    }

    fn dot(&self) -> String {
        let mut out = String::from("digraph orderdrop {\n    node [fontname=\"sans-serif\"];\n");
        for Node { id, lines, kind, .. } in &self.nodes {
            let label = lines.join("\n").replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
            let shape = match kind {
                Kind::Decision => "diamond",
                Kind::End => "oval",
                _ => "box",
            };
            let _ = writeln!(out, "    {id} [label=\"{label}\", shape={shape}];");
        }
        for &(from, to, label) in &self.edges {
            let _ =
                writeln!(out, "    {} -> {} [label=\"{label}\"];", self.nodes[from].id, self.nodes[to].id);
        }
        out + "}\n"
    }

    fn svg(&self) -> String {
        const HALF_WIDTH: usize = 95;
        const HALF_HEIGHT: usize = 28;
        const COLUMN_WIDTH: usize = 220;
        const ROW_HEIGHT: usize = 92;
        const CHARS_IN_A_LINE: usize = 30;
        let centre = |node: &Node| {
            (node.column * COLUMN_WIDTH + COLUMN_WIDTH / 2, node.row * ROW_HEIGHT + ROW_HEIGHT / 2)
        };
        let width = self.nodes.iter().map(|node| (node.column + 1) * COLUMN_WIDTH).max().unwrap_or(0);
        let height = self.nodes.iter().map(|node| (node.row + 1) * ROW_HEIGHT).max().unwrap_or(0);
        let mut out = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
             font-family='sans-serif' text-anchor='middle' role='img'>\n<title>How orders flow</title>\n\
             <marker id='tip' markerWidth='8' markerHeight='8' refX='8' refY='4' orient='auto'><path d='M0 0 8 4 0 8z' fill='#556'/></marker>\n\
             <rect width='100%' height='100%' fill='#fff'/>\n"
        );
        for &(from, to, label) in &self.edges {
            let ((x1, y1), (x2, y2)) = (centre(&self.nodes[from]), centre(&self.nodes[to]));
            let (start, bend, end) = (y1 + HALF_HEIGHT, (y1 + y2) / 2 - 4, y2 - HALF_HEIGHT);
            let _ = writeln!(
                out,
                "<path d='M{x1} {start}V{bend}H{x2}V{end}' fill='none' stroke='#556' marker-end='url(#tip)'/>"
            );
            let _ = writeln!(
                out,
                "<text x='{}' y='{}' font-size='12' text-anchor='start'>{label}</text>",
                x2 + 8,
                end - 6
            );
        }
        for node in &self.nodes {
            let (x, y) = centre(node);
            let (left, right, top, bottom) =
                (x - HALF_WIDTH, x + HALF_WIDTH, y - HALF_HEIGHT, y + HALF_HEIGHT);
            let frame = |radius| {
                format!(
                    "rect x='{left}' y='{top}' width='{}' height='{}' rx='{radius}'",
                    right - left,
                    bottom - top
                )
            };
            let (shape, fill) = match node.kind {
                Kind::Decision => {
                    (format!("path d='M{left} {y} {x} {top} {right} {y} {x} {bottom}z'"), "#fff4d6")
                }
                Kind::Step => (frame(6), "#f0f2f5"),
                Kind::Refusal => (frame(6), "#fde5e3"),
                Kind::Stage => (frame(6), "#e3eefc"),
                Kind::End => (frame(HALF_HEIGHT), "#e2f5e7"),
            };
            let _ = writeln!(
                out,
                "<g><title>{}</title><{shape} fill='{fill}' stroke='#556'/>",
                escape(node.lines.join(", "))
            );
            for (index, line) in node.lines.iter().enumerate() {
                let mut shown: String = line.chars().take(CHARS_IN_A_LINE).collect();
                shown.extend((shown.len() < line.len()).then_some('…'));
                let (baseline, size) =
                    (y + 12 + index * 15 - node.lines.len() * 15 / 2, if index == 0 { 15 } else { 11 });
                let _ =
                    writeln!(out, "<text x='{x}' y='{baseline}' font-size='{size}'>{}</text>", escape(shown));
            }
            out += "</g>\n";
        }
        out + "</svg>\n"
    }
}

pub fn draw(settings: &Settings, format: Format) -> String {
    let diagram = Diagram::of(settings);
    match format {
        Format::Mermaid => diagram.mermaid(),
        Format::Dot => diagram.dot(),
        Format::Svg => diagram.svg(),
    }
}
