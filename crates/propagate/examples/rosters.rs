//! Prints the failures and the seconds to the first roster of each paper, at several widths.

#[path = "../tests/common/mod.rs"]
mod common;

use std::time::Instant;

use common::{CLASSES, among, search, shifts};

fn main() {
    println!("roster,days,width,failures,seconds");
    for (roster, name) in ["C-I", "C-II", "C-III", "Shifts"].into_iter().enumerate() {
        for (days, width) in [40, 80].into_iter().flat_map(|days| [1, 8, 32].map(|own| (days, own)))
        {
            let started = Instant::now();
            let (mut store, domains) = match CLASSES.get(roster) {
                Some(&class) => among(class, days, width),
                None => shifts(days, width),
            };
            let failures = search(&mut store, domains, 1).failures;
            println!("{name},{days},{width},{failures},{:.4}", started.elapsed().as_secs_f64());
        }
    }
}
