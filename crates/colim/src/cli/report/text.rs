//! Tables as Markdown and as LaTeX.

use super::table::Table;

pub fn markdown(tables: &[Table]) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let section = |table: &Table| {
        let rule = table.alignments().map(|is_text| if is_text { "---" } else { "---:" }.into());
        let mut text = format!("## {}\n\n", table.title);
        text.extend((!table.note.is_empty()).then(|| format!("{}\n\n", table.note)));
        text.extend([line(escaped(&table.header, for_markdown)), line(rule.collect())]);
        text.extend(table.rows.iter().map(|row| line(escaped(row, for_markdown))));
        text
    };
    Vec::from_iter(tables.iter().map(section)).join("\n")
}

/// For `\input`. A `longtable` may run over several pages.
pub fn latex(tables: &[Table]) -> String {
    let line = |cells: Vec<String>| format!("{} \\\\\n", cells.join(" & "));
    let mut text = "% Needs \\usepackage{booktabs,longtable}.\n".to_owned();
    text += "\\begingroup\\footnotesize\\setlength{\\tabcolsep}{3pt}\n";
    for table in tables {
        // Only a table of nothing but text has long cells, which must wrap.
        let width = 0.85 / table.header.len() as f64;
        let columns: String = match table.text_columns == table.header.len() {
            true => format!("p{{{width:.2}\\linewidth}}").repeat(table.header.len()),
            false => table.alignments().map(|is_text| if is_text { 'l' } else { 'r' }).collect(),
        };
        let caption = format!("{}. {}", table.title, table.note);
        let head = format!(
            "\\toprule\n{}\\midrule\n",
            line(escaped(&table.header, for_latex).into_iter().map(stacked).collect())
        );
        text += &format!(
            "\n\\begin{{longtable}}{{{columns}}}\n\\caption{{{}}} \\\\\n",
            caption.trim_end()
        );
        text += &format!("{head}\\endfirsthead\n{head}\\endhead\n");
        text.extend(table.rows.iter().map(|row| line(escaped(row, for_latex))));
        text += "\\bottomrule\n\\end{longtable}\n";
    }
    text += "\\endgroup\n";
    // Two hyphens would become a dash.
    text.replace("--", "-{}-")
}

/// A heading on two lines, so that a table fits the page.
fn stacked(heading: String) -> String {
    match heading.split_once(' ') {
        Some((first, rest)) if !first.ends_with(',') => {
            format!("\\shortstack[r]{{{first}\\\\{rest}}}")
        }
        _ => heading,
    }
}

fn escaped(cells: &[impl AsRef<str>], escape: fn(char) -> String) -> Vec<String> {
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    cells.iter().map(|cell| cell.as_ref().chars().map(visible).map(escape).collect()).collect()
}

fn for_markdown(character: char) -> String {
    match character {
        '<' => "&lt;".into(),
        '&' => "&amp;".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => format!("\\{character}"),
        _ => character.into(),
    }
}

fn for_latex(character: char) -> String {
    match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        // At the start of a row, these would be arguments of the line break before it.
        '[' | '*' => format!("{{{character}}}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        _ => character.into(),
    }
}
