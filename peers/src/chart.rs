//! The README's chart: a panel for each call, with speed against size.

use crate::Row;
use crate::libraries::LIBRARIES;

const PANEL_WIDTH: f64 = 380.0;
const PANEL_STEP: f64 = 430.0;
const LEFT: f64 = 50.0;
const TOP: f64 = 62.0;
const HEIGHT: f64 = 230.0;

pub fn draw(tables: &[(&str, Vec<Row>)], setting: &str) -> String {
    let speeds = tables
        .iter()
        .flat_map(|(_, rows)| rows)
        .flat_map(|row| (0..LIBRARIES.len()).filter_map(|index| row.speed(index)));
    let (highest, width) =
        (speeds.fold(2.0, f64::max).ceil(), LEFT - 30.0 + PANEL_STEP * tables.len() as f64);
    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} 360" font-family="sans-serif" font-size="12">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        text(LEFT, 350.0, r##"fill="#555""##, &format!("Random operands. {setting}")),
    ];
    for (index, library) in LIBRARIES.iter().enumerate() {
        let x = LEFT + 110.0 * index as f64;
        svg.push(line(&[(x, 16.0), (x + 20.0, 16.0)], library.colour, 3.0));
        svg.push(text(x + 25.0, 20.0, "", library.name));
    }
    for (index, (name, rows)) in tables.iter().enumerate() {
        panel(&mut svg, LEFT + PANEL_STEP * index as f64, highest, name, rows);
    }
    svg.join("\n") + "\n</svg>\n"
}

fn panel(svg: &mut Vec<String>, left: f64, highest: f64, name: &str, rows: &[Row]) {
    let x = |index: usize| left + PANEL_WIDTH * index as f64 / (rows.len() - 1) as f64;
    let y = |speed: f64| TOP + HEIGHT * (1.0 - speed / highest);
    svg.push(text(
        left,
        TOP - 12.0,
        r#"font-weight="bold" font-size="13""#,
        &format!("{name}: times GMP's speed (higher is faster)"),
    ));
    for speed in (0..=highest as u32).map(f64::from) {
        svg.push(line(&[(left, y(speed)), (left + PANEL_WIDTH, y(speed))], "#dddddd", 1.0));
        svg.push(text(left - 8.0, y(speed) + 4.0, r#"text-anchor="end""#, &format!("{speed}×")));
    }
    for (index, row) in rows.iter().enumerate().step_by(2) {
        let label = format!("{}{}", 1 << (row.power % 10), ["", "K", "M", "G"][row.power as usize / 10]);
        svg.push(text(x(index), y(0.0) + 17.0, r#"text-anchor="middle""#, &label));
    }
    svg.push(text(
        left + PANEL_WIDTH / 2.0,
        y(0.0) + 35.0,
        r#"text-anchor="middle""#,
        "bits in each operand",
    ));
    for (library, about) in LIBRARIES.iter().enumerate().rev() {
        let points: Vec<_> = rows
            .iter()
            .enumerate()
            .filter_map(|(index, row)| Some((x(index), y(row.speed(library)?))))
            .collect();
        svg.push(line(&points, about.colour, if library == 0 { 3.0 } else { 1.6 }));
    }
}

fn text(x: f64, y: f64, style: &str, words: &str) -> String {
    format!(
        r#"<text x="{x:.1}" y="{y:.1}" {style}>{}</text>"#,
        words.replace('&', "&amp;").replace('<', "&lt;")
    )
}

fn line(points: &[(f64, f64)], colour: &str, width: f64) -> String {
    let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(
        r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round"/>"#,
        points.join(" ")
    )
}
