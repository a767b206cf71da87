//! The W3C's XSD 1.0 tests by Microsoft, Sun and Boeing, beside xmllint.

mod corpus {
    use std::fs;
    use std::path::{Path, PathBuf};

    use kfm_tests::w3c_suite::{self, Group};

    use crate::support::*;

    /// Valid schemas accepted, invalid ones refused, and instances judged right.
    type Score = [usize; 3];

    /// Whether xmllint takes the schema, and which instances. It gives up on a few after a long while.
    fn by_xmllint(desk: &Desk, group: &Group) -> (bool, Vec<bool>) {
        let mut command = desk.program("timeout");
        command.args(["20", "xmllint", "--nonet", "--noout", "--schema"]).arg(&group.schema);
        command.args(group.instances.iter().map(|(_, path)| path)).arg("empty.xml");
        let run = run(&mut command, b"");
        let is_taken = run.code != 124 && !run.err.contains("failed to compile");
        (
            is_taken,
            group
                .instances
                .iter()
                .map(|(_, path)| run.err.contains(&format!("{} validates", path.display())))
                .collect(),
        )
    }

    fn by_kfm(group: &Group) -> (bool, Vec<bool>) {
        let Ok(spec) = Spec::load(&group.schema) else { return (false, Vec::new()) };
        (
            spec.faults().is_empty(),
            group.instances.iter().map(|(_, path)| check(spec.format(), fs::read(path).unwrap()).is_valid()).collect(),
        )
    }

    /// With what was judged wrongly.
    fn score(groups: &[Group], judge: impl Fn(&Group) -> (bool, Vec<bool>)) -> (Score, Vec<&Path>) {
        let (mut score, mut wrong) = ([0; 3], Vec::new());
        for group in groups {
            let (is_taken, verdicts) = judge(group);
            if is_taken == group.is_valid {
                score[usize::from(!is_taken)] += 1
            } else {
                wrong.push(group.schema.as_path())
            }
            for (index, (is_valid, path)) in group.instances.iter().enumerate() {
                if is_taken && verdicts[index] == *is_valid { score[2] += 1 } else { wrong.push(path) }
            }
        }
        (score, wrong)
    }

    fn thousands(count: usize) -> String {
        format!("{},{:03}", count / 1_000, count % 1_000)
    }

    #[test]
    #[ignore = "needs KFM_CORPUS and xmllint"]
    fn kfm_is_ahead_of_xmllint_as_the_manual_says() {
        let desk = Desk::new();
        let groups = w3c_suite::unpack(&corpus(), &desk.path("suite")).unwrap();
        desk.write("empty.xml", "<empty/>");
        let ((ours, wrong), (theirs, _)) = (score(&groups, by_kfm), score(&groups, |group| by_xmllint(&desk, group)));
        let manual = fs::read_to_string(root().join("docs/limits.md")).unwrap();
        for (ours, theirs) in ours.into_iter().zip(theirs) {
            assert!(
                ours > theirs && manual.contains(&format!("| {} |", thousands(ours))),
                "{ours} against {theirs}; wrong are {wrong:#?}"
            );
        }
    }

    #[test]
    #[ignore = "needs KFM_CORPUS"]
    fn valid_instances_survive_read_and_build() {
        let (desk, mut survived, mut lost) = (Desk::new(), 0, Vec::<PathBuf>::new());
        for group in w3c_suite::unpack(&corpus(), &desk.path("suite"))
            .unwrap()
            .iter()
            .filter(|group| !group.instances.is_empty())
        {
            let Ok(spec) = Spec::load(&group.schema) else { continue };
            let format = spec.format();
            for (path, file) in group
                .instances
                .iter()
                .filter(|(is_valid, _)| *is_valid)
                .map(|(_, path)| (path, fs::read(path).unwrap()))
            {
                let json = |file: &[u8]| {
                    let mut json = Vec::new();
                    format.read_json(file, &mut json, &options()).ok().map(|_| json)
                };
                let again =
                    json(&file).and_then(|json| format.build_json(json.as_slice(), &options()).ok()?.to_bytes().ok());
                match again.filter(|again| check(format, again).is_valid() && json(again) == json(&file)) {
                    Some(_) => survived += 1,
                    None if check(format, &file).is_valid() => lost.push(path.clone()),
                    None => {}
                }
            }
        }
        assert!(survived > 2_000 && lost.is_empty(), "{survived} survived, but not {lost:#?}");
    }
}
