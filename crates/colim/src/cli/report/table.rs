//! A table, in no particular format.

pub struct Table {
    pub title: &'static str,
    pub note: String,
    pub header: Vec<&'static str>,
    /// The first so many columns hold text, and the others numbers.
    pub text_columns: usize,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// By column: whether it holds text.
    pub fn alignments(&self) -> impl Iterator<Item = bool> {
        (0..self.header.len()).map(|column| column < self.text_columns)
    }
}
