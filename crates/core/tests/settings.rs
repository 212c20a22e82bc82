//! The table of choices.

use clap::{Args, Command, FromArgMatches};
use colim_core::{Method, Settings};

fn parse(flags: &str) -> Settings {
    let command = Settings::augment_args(Command::new("run").no_binary_name(true));
    Settings::from_arg_matches(&command.get_matches_from(flags.split_whitespace())).unwrap()
}

#[test]
fn the_flags_have_the_defaults_of_the_library() {
    assert_eq!(parse(""), Settings::default());
}

#[test]
fn a_choice_without_effect_is_refused_by_name() {
    let settings = parse("--no-refine --no-fixing --seed 2 --cuts rank1 --width 3");
    let refusal = |method| settings.check_for(method).unwrap_err();
    assert!(refusal(Method::Elimination).contains("(width)"));
    assert!(refusal(Method::Search).contains("(refine, cuts other than capacity and comb)"));
    assert_eq!(parse("--cuts none --no-cache").check_for(Method::Search), Ok(()));
}
