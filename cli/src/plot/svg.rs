//! Panels that share an x axis, spelt as SVG. All text passes through [`escaped`].

use super::axis::Axis;

const WIDTH: f64 = 760.0;
const LEFT: f64 = 72.0;
const PANEL_WIDTH: f64 = WIDTH - LEFT - 28.0;
const TOP: f64 = 44.0;
/// Above each panel, for its title; and below the last, for the labels of x.
const GAP: f64 = 34.0;
/// Characters of the title that fit.
const TITLE: usize = 80;

const STYLE: &str = "text{font:12px sans-serif;fill:#333}.title{font-size:16px;fill:#111}\
    .panel{font-size:13px;fill:#111}.mark{fill:#b3261e}";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pen {
    Solid,
    Dashed,
    Dots,
}

pub(super) struct Panel {
    pub title: String,
    pub height: f64,
    pub colour: &'static str,
    pub y: Axis,
    /// A point whose y is not finite breaks the line.
    pub curves: Vec<(Pen, Vec<(f64, f64)>)>,
}

pub(super) struct Figure {
    pub title: String,
    pub variable: String,
    pub x: Axis,
    /// Vertical lines through every panel, labelled in the first.
    pub marks: Vec<(f64, String)>,
    pub panels: Vec<Panel>,
}

impl Figure {
    pub fn svg(&self) -> String {
        let mut body = String::new();
        let mut top = TOP;
        for (index, panel) in self.panels.iter().enumerate() {
            body += &self.panel(index, panel, top + GAP - 8.0);
            top += GAP + panel.height;
        }
        for (x, label) in self.x.ticks(8) {
            body += &text(self.across(x), top + 9.0, "text-anchor=\"middle\"", &label);
        }
        body +=
            &text(LEFT + PANEL_WIDTH / 2.0, top + 27.0, "text-anchor=\"middle\"", &self.variable);
        let more = if self.title.chars().nth(TITLE).is_some() { "…" } else { "" };
        let title = self.title.chars().take(TITLE).collect::<String>() + more;
        let height = top + GAP + 4.0;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" role=\"img\">\n<title>{}</title>\n<style>{STYLE}</style>\n\
             <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n{}{body}</svg>\n",
            escaped(&self.title),
            text(LEFT, 30.0, "class=\"title\"", &title),
        )
    }

    fn across(&self, x: f64) -> f64 {
        LEFT + PANEL_WIDTH * self.x.place(x)
    }

    fn panel(&self, index: usize, panel: &Panel, top: f64) -> String {
        let Panel { height, colour, .. } = *panel;
        // Far outside the panel, a line need only leave in the right direction.
        let down = |y: f64| top + height * (1.0 - panel.y.place(y).clamp(-50.0, 50.0));
        let upright = |x: f64| format!("M{:.1} {top}v{height}", self.across(x));
        let level = |y: f64| format!("M{LEFT} {:.1}h{PANEL_WIDTH}", down(y));
        let frame = format!("x=\"{LEFT}\" y=\"{top}\" width=\"{PANEL_WIDTH}\" height=\"{height}\"");

        let mut svg = text(LEFT, top - 7.0, "class=\"panel\"", &panel.title);
        let mut grid: String = self.x.ticks(8).iter().map(|&(x, _)| upright(x)).collect();
        for (y, label) in panel.y.ticks(4) {
            grid += &level(y);
            svg += &text(LEFT - 7.0, down(y) + 4.0, "text-anchor=\"end\"", &label);
        }
        svg += &path(&grid, "stroke=\"#e6e6e6\"");
        svg += &path(&level(0.0), "stroke=\"#999\"");
        let marks: String = self.marks.iter().map(|&(x, _)| upright(x)).collect();
        svg += &path(&marks, "stroke=\"#b3261e\" stroke-dasharray=\"2 3\"");

        svg += &format!("<clipPath id=\"panel{index}\"><rect {frame}/></clipPath>\n");
        for (pen, points) in &panel.curves {
            let (mut line, mut last) = (String::new(), String::new());
            for &(x, y) in points {
                let point = match y.is_finite() {
                    true => format!("{:.1} {:.1}", self.across(x), down(y)),
                    false => String::new(),
                };
                match pen {
                    _ if point.is_empty() || point == last => {}
                    Pen::Dots => line += &format!("M{point}h.01"),
                    _ => line += &format!("{}{point}", if last.is_empty() { 'M' } else { 'L' }),
                }
                last = point;
            }
            let stroke = match pen {
                Pen::Solid => "stroke-width=\"1.8\" stroke-linejoin=\"round\"",
                Pen::Dashed => "stroke-width=\"1.8\" stroke-dasharray=\"6 4\"",
                Pen::Dots => "stroke-width=\"4\" stroke-linecap=\"round\"",
            };
            svg += &path(
                &line,
                &format!("stroke=\"{colour}\" {stroke} clip-path=\"url(#panel{index})\""),
            );
        }
        svg += &format!("<rect {frame} fill=\"none\" stroke=\"#999\"/>\n");
        if index == 0 {
            svg += &self.mark_labels(top - 7.0);
        }
        svg
    }

    /// Above the first panel and clear of its title; one that would cover another is left out.
    fn mark_labels(&self, baseline: f64) -> String {
        let room = |label: &str| 7.0 * label.chars().count() as f64 + 8.0;
        let (mut svg, mut free) = (String::new(), LEFT + room(&self.panels[0].title));
        for (x, label) in &self.marks {
            let (at, width) = (self.across(*x), room(label));
            let start = (at - width / 2.0).max(free).min(WIDTH - width);
            if start >= free && start <= at + 50.0 {
                svg += &text(
                    start + width / 2.0,
                    baseline,
                    "class=\"mark\" text-anchor=\"middle\"",
                    label,
                );
                free = start + width;
            }
        }
        svg
    }
}

fn path(line: &str, attributes: &str) -> String {
    if line.is_empty() {
        String::new()
    } else {
        format!("<path d=\"{line}\" fill=\"none\" {attributes}/>\n")
    }
}

fn text(x: f64, y: f64, attributes: &str, words: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>\n", escaped(words))
}

/// `words` as the content of an element, without the characters that XML forbids.
fn escaped(words: &str) -> String {
    let allowed = |c: char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    let words: String = words.chars().map(|c| if allowed(c) { c } else { ' ' }).collect();
    words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_cannot_become_markup() {
        assert_eq!(super::escaped("</text>&x²\u{b}"), "&lt;/text&gt;&amp;x² ");
    }
}
