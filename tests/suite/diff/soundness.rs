//! A diff that says that no file breaks is right, on random schemas.

use super::short_xsd::holding;
use crate::support::*;

/// A random schema. Each choice takes one number from `picks`, so changing one number changes one thing.
fn random_schema(picks: &mut dyn Iterator<Item = usize>) -> String {
    let mut pick = |options: &[&'static str]| options[picks.next().unwrap() % options.len()];
    let occurs = ["", "", " min='0'", " max='2'", " min='0' max='unbounded'", " min='2' max='3'"];
    let mut element = |name: &str| {
        let (base, facet) = match pick(&["string", "token", "int", "decimal"]) {
            base @ ("string" | "token") => (
                base,
                pick(&[
                    "maxLength value='3'",
                    "maxLength value='9'",
                    "minLength value='2'",
                    "pattern value='[a-c]{1,3}'",
                    "pattern value='[a-z]*'",
                    "enumeration value='ab'",
                ]),
            ),
            base => (
                base,
                pick(&[
                    "maxInclusive value='99'",
                    "maxExclusive value='100'",
                    "minInclusive value='1'",
                    "totalDigits value='2'",
                    "fractionDigits value='0'",
                    "minExclusive value='0'",
                ]),
            ),
        };
        format!(
            "<e {name}{}><simpleType><restriction base='xs:{base}'><{facet}/></restriction></simpleType></e>",
            pick(&occurs)
        )
    };
    let [a, b, c] = ["a", "b", "c"].map(&mut element);
    let (kind, count, attribute) =
        (pick(&["sequence", "choice"]), pick(&occurs), pick(&["", "<a x/>", "<a x use='required'/>"]));
    holding(&format!(
        "<sequence>{a}<{kind}{count}>{}</{kind}></sequence>{attribute}",
        if pick(&["", "swap"]).is_empty() { b + &c } else { c + &b }
    ))
}

#[test]
fn when_nothing_breaks_old_samples_are_valid_under_the_new_schema() {
    let mut compatible = 0;
    for seed in 0..600 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut picks: Vec<usize> = (0..13).map(|_| rng.usize(..12)).collect();
        let before = random_schema(&mut picks.iter().copied());
        (0..rng.u8(1..3)).for_each(|_| picks[rng.usize(..13)] = rng.usize(..12));
        let after = random_schema(&mut picks.iter().copied());
        let (old, new) = (spec_of(&before).unwrap(), spec_of(&after).unwrap());
        if before != after && !old.diff(&new).is_breaking() {
            compatible += 1;
            for sample in (0..30).map(|seed| old.sample(1, seed, &options()).unwrap().to_bytes().unwrap()) {
                assert!(
                    check(new.format(), &sample).is_valid(),
                    "{before}\n{after}\n{}",
                    String::from_utf8_lossy(&sample)
                );
            }
        }
    }
    assert!(compatible > 50, "{compatible}");
}
