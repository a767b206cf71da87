//! A filer who does random things, each both to a ledger and to the model.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use fastrand::Rng;
use kfm_filing::jiff::{ToSpan, civil::Date};
use kfm_filing::{ColumnMap, Decimal, History, Job, Ledger, Outcome, Receipt, Recorded, SaraReport, TodoKind};
use tempfile::TempDir;

use super::model::{CAPITAL, File, Model, Payment, Standing, State};
use crate::support::*;

const FIELDS: &str =
    "[fields]\nOMB-KOD = 'ABC'\nOMB-REFNR = '{Ref}'\nLOPNR-DELKRAV = '1'\n[paid]\nKAPITAL = '{Paid}'\n";

pub type Verdict = Result<(), String>;

pub struct Filer {
    pub model: Model,
    pub log: Vec<String>,
    random: Rng,
    folder: TempDir,
    ledger: Ledger,
    has_ids: bool,
    map: ColumnMap,
}

fn ensure(holds: bool, complaint: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(complaint()) }
}

fn format_of(is_application: bool) -> &'static Format {
    if is_application { BF } else { NEDS }
}

fn day(number: i64) -> Date {
    Date::constant(2026, 1, 1) + number.days()
}

impl Filer {
    pub fn new(seed: u64) -> Self {
        // Each step waits for the disk several times.
        let folder = TempDir::new_in("/dev/shm").or_else(|_| TempDir::new()).unwrap();
        let has_ids = seed.is_multiple_of(2);
        let map = if has_ids { format!("{FIELDS}[payment]\nid = '{{Id}}'\n") } else { FIELDS.into() };
        let map = ColumnMap::read(NEDS, format!("ignore = ['Day', 'Id']\n{map}").as_bytes(), &options()).unwrap();
        let ledger = Ledger::open(folder.path().join("ledger")).unwrap();
        Self { model: Model::default(), log: Vec::new(), random: Rng::with_seed(seed), folder, ledger, has_ids, map }
    }

    pub fn edit_ledger(&self, sql: &str) {
        rusqlite::Connection::open(self.folder.path().join("ledger")).unwrap().execute_batch(sql).unwrap();
    }

    fn options(&self) -> Options {
        Options::new().with_now(format!("{}T10:00:00Z", day(self.model.today)).parse().unwrap()).with_filer("ABC")
    }

    fn some_of<T>(&mut self, mut all: Vec<T>, most: usize) -> Vec<T> {
        self.random.shuffle(&mut all);
        all.truncate(self.random.usize(1..=most));
        all
    }

    fn pick_file(&mut self, fits: impl Fn(&File) -> bool) -> Option<usize> {
        let fitting: Vec<usize> = (0..self.model.files.len()).filter(|index| fits(&self.model.files[*index])).collect();
        self.random.choice(fitting)
    }

    fn payable(&self) -> Vec<usize> {
        self.model.known_cases().filter(|case| self.model.is_accepted(*case)).collect()
    }

    /// Does one thing, and says if what was filed is wrong.
    pub fn step(&mut self) -> Verdict {
        self.model.today += self.random.i64(0..=2) / 2;
        match self.random.u32(0..100) {
            _ if self.model.files.is_empty() => self.apply(),
            _ if self.payable().is_empty() && self.model.files.iter().any(|file| file.state == State::Waiting) => {
                self.answer()
            }
            0..6 => self.apply(),
            6..32 => self.pay(),
            32..38 => self.state_remainder(),
            38..60 => self.answer(),
            60..72 => self.report(),
            72..80 => self.resend(),
            80..90 => self.feed_again(),
            90..96 => self.drop_last(),
            _ => self.prune(),
        }
    }

    fn job(&self, is_application: bool, options: Options) -> Job<'static> {
        let options = options.with_number(self.model.next_number(is_application));
        let out = self.folder.path().join(format!("out-{}", self.log.len()));
        Job::new(format_of(is_application), &out, options)
            .with_history(History::new().with_ledger(self.ledger.clone()))
            .with_hold_back(out.join("held"))
    }

    /// Puts what was built in the model, unless its build turns out to have been killed before the file had its name.
    fn note_built(
        &mut self,
        outcome: &Outcome,
        is_application: bool,
        amounts: BTreeMap<usize, i64>,
        payments: Vec<usize>,
    ) {
        let Some(written) = outcome.files.first() else { return };
        let bytes = fs::read(&written.path).unwrap();
        let kill = self.random.u32(0..30);
        if kill < 3 {
            let staged = written.path.with_file_name(".kfm-0-ledger-a.part");
            let (from, to) = (staged.display(), written.path.display());
            self.edit_ledger(&format!(
                "UPDATE files SET staged = '{from}', destination = '{to}' WHERE id = (SELECT max(id) FROM files)"
            ));
            self.log.push(format!(
                "killed: {}",
                ["before the file had its name", "and the folder is gone", "just after"][kill as usize]
            ));
            match kill {
                0 => return fs::rename(&written.path, staged).unwrap(),
                1 => fs::remove_file(&written.path).unwrap(),
                _ => {}
            }
        }
        for index in &payments {
            let payment = &mut self.model.payments[*index];
            if payment.standing != Standing::Counted {
                (payment.standing, payment.since) = (Standing::Counted, self.model.files.len());
            }
        }
        self.model.files.push(File {
            is_application,
            number: self.model.next_number(is_application),
            state: State::Waiting,
            sent: self.model.today,
            bytes,
            amounts,
            refused: BTreeSet::new(),
            payments,
            is_in_doubt: kill == 1,
            is_reported: false,
            is_pending: false,
        });
    }

    fn apply(&mut self) -> Verdict {
        let unfiled: Vec<usize> = self.model.known_cases().filter(|case| self.model.is_unfiled(*case)).collect();
        let mut cases = self.some_of(unfiled, 2);
        if cases.is_empty() || self.random.bool() {
            cases.extend([self.model.cases, self.model.cases + 1]);
            self.model.cases += 2;
        }
        let faulty = (self.random.u32(0..8) == 0).then_some(cases[0]);
        self.log.push(format!("apply for {cases:?}, of which {faulty:?} is faulty"));
        let mut input = applications(cases.len());
        for (one, case) in input["ListaAnsokan"].as_array_mut().unwrap().iter_mut().zip(&cases) {
            one["Referensnummer"] = format!("R{case}").into();
            let capital = &mut one["Delkrav"]["ListaKapital"][0];
            capital["Belopp"] = if faulty == Some(*case) { "fel".into() } else { CAPITAL.into() };
            capital["Ranta"].take();
        }
        let outcome =
            self.job(true, self.options()).build(input.to_string().as_bytes()).map_err(|error| error.to_string())?;
        let filed = cases.iter().filter(|case| faulty != Some(**case)).map(|case| (*case, CAPITAL)).collect();
        self.note_built(&outcome, true, filed, Vec::new());
        self.model.hold(true, faulty);
        Ok(())
    }

    fn new_payment(&mut self, case: usize, is_by_hand: bool) -> usize {
        let amount = self.random.i64(1..=3) * 100;
        self.model.payments.push(Payment { case, amount, is_by_hand, standing: Standing::Unseen, since: 0 });
        self.model.payments.len() - 1
    }

    fn old_rows(&self) -> Vec<usize> {
        let has_row = |payment: &Payment| !payment.is_by_hand && !self.model.pruned.contains(&payment.case);
        (0..self.model.payments.len()).filter(|index| has_row(&self.model.payments[*index])).collect()
    }

    fn pay(&mut self) -> Verdict {
        let cases = self.some_of([self.payable(), self.payable()].concat(), 3);
        let mut rows: Vec<usize> = cases.into_iter().map(|case| self.new_payment(case, false)).collect();
        let faulty = rows.first().copied().filter(|_| self.random.u32(0..10) == 0);
        // Exports overlap.
        if self.random.u32(0..4) == 0 {
            let old = self.old_rows().into_iter().filter(|row| !rows.contains(row)).collect();
            rows.extend(self.some_of(old, 4));
        }
        self.feed(rows, faulty)
    }

    fn feed_again(&mut self) -> Verdict {
        let rows = self.some_of(self.old_rows(), 3);
        self.feed(rows, None)
    }

    /// The export of `rows`, with its columns in any order. Each payment has a day of its own.
    fn export(&mut self, rows: &[usize], faulty: Option<usize>) -> String {
        let mut order = [0, 1, 2, 3];
        self.random.shuffle(&mut order);
        let line = |cells: [String; 4]| order.map(|column| cells[column].as_str()).join(";") + "\n";
        let row = |index: &usize| {
            let Payment { case, amount, .. } = self.model.payments[*index];
            let paid = if faulty == Some(*index) { "1,234".into() } else { format!("{amount},00 kr") };
            line([
                format!("R{case}"),
                day(*index as i64).to_string(),
                paid,
                if self.has_ids { format!("P{index}") } else { String::new() },
            ])
        };
        line(["Ref", "Day", "Paid", "Id"].map(String::from)) + &String::from_iter(rows.iter().map(row))
    }

    fn feed(&mut self, rows: Vec<usize>, faulty: Option<usize>) -> Verdict {
        if rows.is_empty() {
            return Ok(());
        }
        let export = self.export(&rows, faulty);
        self.log.push(format!("feed {export:?}"));
        let case_of = |row: &usize| self.model.payments[*row].case;
        // A careful filer lets no row count that may have been counted before.
        let job = self.job(false, self.options().with_denied("filed-before")).with_columns(self.map.clone());
        let outcome = match job.build(export.as_bytes()) {
            Ok(outcome) => outcome,
            Err(error) => {
                self.log.push(format!("refused: {error}"));
                let is_old = |row: &usize| self.model.payments[*row].standing == Standing::Counted;
                let has_news = rows.iter().any(|row| !is_old(row));
                let may_stop = rows.iter().any(is_old) && (!has_news || !self.has_ids || self.model.has_doubt());
                return ensure(may_stop && !error.findings().is_empty(), || {
                    format!("a sound table is refused: {error}")
                });
            }
        };
        let errors = outcome.report.findings.iter().filter(|finding| finding.severity == Severity::Error);
        // A cause that all rows share is told once, with no reference.
        let cases_of = |reference: Option<&str>| match reference {
            Some(reference) => Vec::from_iter(reference[1..].parse().ok()),
            None => rows.iter().map(case_of).collect(),
        };
        let held: BTreeSet<usize> = errors.flat_map(|finding| cases_of(finding.reference.as_deref())).collect();
        let amounts = Self::amounts_in(&outcome);
        let is_new = |row: &&usize| self.model.payments[**row].standing != Standing::Counted;
        for case in rows.iter().filter(is_new).map(case_of) {
            ensure(amounts.contains_key(&case) || held.contains(&case), || {
                format!("a payment on R{case} is lost in silence")
            })?;
        }
        for case in &held {
            let has_old_row = rows.iter().any(|row| case_of(row) == *case && !is_new(&row));
            let has_cause = faulty.map(|row| case_of(&row)) == Some(*case)
                || (has_old_row && (!self.has_ids || self.model.has_doubt()));
            ensure(has_cause, || format!("R{case} is held back for nothing: {:?}", outcome.report.findings))?;
        }
        for (case, filed) in &amounts {
            let own: Vec<usize> = rows.iter().filter(|row| case_of(row) == *case).copied().collect();
            let right = self.model.right_remainders(*case, &own);
            ensure(right.contains(filed), || format!("{filed} is filed for R{case}, and not one of {right:?}"))?;
        }
        let is_plain =
            faulty.is_none() && self.model.open().is_empty() && (self.has_ids || rows.iter().all(|row| is_new(&row)));
        ensure(!is_plain || outcome.report.findings.is_empty(), || {
            format!("false alarm: {:?}", outcome.report.findings)
        })?;
        let (kept, filed): (Vec<usize>, Vec<usize>) = rows.iter().partition(|row| held.contains(&case_of(row)));
        let filed = filed.into_iter().filter(|row| !self.model.is_applied(*row)).collect();
        // Nothing is missing of a case whose rows the ledger knows by their ids.
        let missing = kept.iter().filter(|row| !self.has_ids || is_new(row)).map(case_of).collect::<Vec<_>>();
        self.note_built(&outcome, false, amounts, filed);
        for row in kept {
            let payment = &mut self.model.payments[row];
            if payment.standing == Standing::Unseen {
                payment.standing = Standing::Aside;
            }
        }
        self.model.hold(false, missing);
        Ok(())
    }

    /// The case and the capital in whole kronor of each record, from the positions that the description gives.
    fn amounts_in(outcome: &Outcome) -> BTreeMap<usize, i64> {
        let text = outcome.files.first().map(|file| fs::read_to_string(&file.path).unwrap()).unwrap_or_default();
        let records = text.lines().filter(|line| line.starts_with("140"));
        records.map(|line| (line[7..36].trim().parse().unwrap(), line[38..51].parse().unwrap())).collect()
    }

    fn state_remainder(&mut self) -> Verdict {
        let Some(case) = self.random.choice(self.payable()) else { return Ok(()) };
        let is_behind = self.model.registered(case) > self.model.owed(case);
        let payments = Vec::from_iter((!is_behind || self.random.bool()).then(|| self.new_payment(case, true)));
        let remainder =
            self.model.owed(case) - payments.iter().map(|row| self.model.payments[*row].amount).sum::<i64>();
        self.log.push(format!("state that {remainder} remains of R{case}"));
        let table = format!("OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL\nABC;R{case};1;{remainder}\n");
        let outcome = self.job(false, self.options()).build(table.as_bytes()).map_err(|error| error.to_string())?;
        ensure(rules_of(&outcome.report).iter().all(|rule| *rule == "in-doubt"), || {
            format!("false alarm: {:?}", outcome.report.findings)
        })?;
        self.note_built(&outcome, false, Self::amounts_in(&outcome), payments);
        Ok(())
    }

    fn record_receipt(&mut self, index: usize, code: Option<&str>) -> Verdict {
        let (file, id) = (&self.model.files[index], self.log.len().to_string());
        self.log.push(format!("receipt for {} {}: {code:?}", format_of(file.is_application).id(), file.number));
        let text = if file.is_application {
            let errors =
                code.map(|code| format!("<FilfelLista><Fel><Kod>{code}</Kod><Text>Fel</Text></Fel></FilfelLista>"));
            let whole = xml_receipt(
                &id,
                file.number,
                if code.is_some() { REJECTED } else { ACCEPTED },
                &errors.unwrap_or_default(),
            );
            let undated = swap(&whole, "<TidpunktIFil>2026-09-15T08:31:13+02:00</TidpunktIFil>", "");
            swap(&undated, "Totalt>2<", &format!("Totalt>{}<", file.amounts.len()))
        } else {
            text_receipt(
                &id,
                file.number,
                &code.map(|code| format!("Valideringsfel (kod={code}): fel")).unwrap_or_default(),
            )
        };
        let recorded = self.ledger.record_receipt(&Receipt::read(text.as_bytes()).unwrap());
        ensure(matches!(recorded, Ok(Recorded::Changed(_))), || format!("the receipt is not recorded: {recorded:?}"))
    }

    /// Files are answered in the order that they were sent.
    fn answer(&mut self) -> Verdict {
        let Some(any) = self.pick_file(|file| file.state == State::Waiting) else { return Ok(()) };
        let of_format = self.model.files_of(self.model.files[any].is_application);
        let waiting: Vec<usize> =
            of_format.filter(|(_, file)| file.state == State::Waiting).map(|(index, _)| index).collect();
        let is_rejected = !self.model.files[waiting[0]].is_reported && self.random.u32(0..3) == 0;
        self.record_receipt(waiting[0], is_rejected.then_some("M303"))?;
        let file = &mut self.model.files[waiting[0]];
        (file.state, file.is_in_doubt) = (if is_rejected { State::Rejected } else { State::Accepted }, false);
        for later in waiting[1..].iter().filter(|_| is_rejected) {
            self.model.files[*later].state = State::Flagged;
            if self.random.bool() {
                self.record_receipt(*later, Some("M40913"))?;
            }
        }
        Ok(())
    }

    fn report(&mut self) -> Verdict {
        let is_due = |file: &File| {
            !file.is_application && file.state == State::Accepted && (!file.is_reported || file.is_pending)
        };
        let Some(index) = self.pick_file(is_due) else { return Ok(()) };
        let cases: Vec<usize> = self.model.files[index].amounts.keys().copied().collect();
        // A case that is pruned has long been dealt with.
        let refused: Vec<usize> =
            cases.into_iter().filter(|case| !self.model.pruned.contains(case) && self.random.bool()).collect();
        let file = &mut self.model.files[index];
        (file.is_pending, file.is_reported) = (!file.is_reported && self.random.u32(0..5) == 0, true);
        let refused = if file.is_pending { Vec::new() } else { refused };
        let message = "Målet finns inte registrerat med angiven ombudskod och angivet referensnummer";
        let text = format!(
            "ABC\t{}\nLöpnummer:\t{}\nAntal underkända nedsättningar:\t{}\nAntal mottagna nedsättningar som inte bearbetats ännu:\t{}\n{}",
            day(self.model.today),
            file.number,
            refused.len(),
            u8::from(file.is_pending),
            String::from_iter(refused.iter().map(|case| format!("Kapital\tABC\tR{case}\t1\t{message}\n")))
        );
        self.log.push(format!("report on {}: refused {refused:?}, pending {}", file.number, file.is_pending));
        file.refused.extend(refused);
        self.ledger
            .record_report(&SaraReport::read(text.as_bytes()).unwrap())
            .map(drop)
            .map_err(|error| error.to_string())
    }

    /// Sends the file whose turn it is again: as it was, or built anew from the same rows.
    fn resend(&mut self) -> Verdict {
        let is_application = self.random.u32(0..4) == 0;
        let number = self.model.next_number(is_application);
        let Some((_, old)) = self.model.files_of(is_application).rfind(|(_, file)| file.number == number) else {
            return Ok(());
        };
        let old = old.clone();
        let is_current = |(case, amount): (&usize, &i64)| match is_application {
            _ if self.model.pruned.contains(case) => false,
            true => self.model.is_unfiled(*case),
            false => {
                *amount < self.model.registered(*case)
                    && self.model.right_remainders(*case, &old.payments).contains(amount)
            }
        };
        if !old.amounts.iter().all(is_current) || self.random.bool() {
            let rows = self.old_rows().into_iter().filter(|row| old.payments.contains(row)).collect();
            return self.feed(rows, None);
        }
        self.log.push(format!("send {} {number} again as it was", format_of(is_application).id()));
        self.ledger
            .add(format_of(is_application), old.bytes.as_slice(), &self.options())
            .map_err(|error| error.to_string())?;
        self.model.files.push(File { state: State::Waiting, sent: self.model.today, is_in_doubt: false, ..old });
        Ok(())
    }

    fn drop_last(&mut self) -> Verdict {
        let is_application = self.random.u32(0..4) == 0;
        let last = self.model.files_of(is_application).next_back().filter(|(_, file)| file.state == State::Waiting);
        let Some((index, file)) = last else { return Ok(()) };
        self.log.push(format!("drop {} {}", format_of(is_application).id(), file.number));
        self.ledger.withdraw(format_of(is_application), "ABC", file.number).map_err(|error| error.to_string())?;
        self.model.files[index].state = State::Gone;
        for payment in self
            .model
            .payments
            .iter_mut()
            .filter(|payment| payment.standing == Standing::Counted && payment.since == index)
        {
            payment.standing = if payment.is_by_hand { Standing::Unseen } else { Standing::Aside };
        }
        Ok(())
    }

    fn prune(&mut self) -> Verdict {
        let before = self.model.today - self.random.i64(0..3);
        let idle = self.ledger.idle_cases(day(before)).unwrap();
        self.log.push(format!("prune before {}: {idle:?}", day(before)));
        for id in &idle {
            let case: usize = id.reference[1..].parse().unwrap();
            let is_recent =
                |file: &File| file.state != State::Gone && file.amounts.contains_key(&case) && file.sent >= before;
            let must_stay = self.model.open().contains(&id.reference) || self.model.files.iter().any(is_recent);
            ensure(!must_stay, || format!("{} would be pruned", id.reference))?;
            // The ledger expects no receipt from a filer who has never recorded one, and this one soon will.
            if self.model.files.iter().any(|file| file.state == State::Waiting && file.amounts.contains_key(&case)) {
                return Ok(());
            }
        }
        self.model.pruned.extend(idle.iter().map(|id| id.reference[1..].parse::<usize>().unwrap()));
        ensure(self.ledger.prune(day(before)).unwrap() == idle.len() as u64, || {
            "other cases are pruned than were listed".into()
        })
    }

    /// Whether the ledger lists just what is open, and shows what is owed.
    pub fn check(&self) -> Verdict {
        let todo = self.ledger.todo(day(self.model.today)).unwrap();
        let subject = |item: &kfm_filing::Todo| {
            item.reference.clone().unwrap_or_else(|| format!("{} {}", item.format, item.number.unwrap()))
        };
        let told: Vec<String> =
            todo.iter().map(|item| format!("{} {:?}: {}", subject(item), item.amount, item.message)).collect();
        let (listed, open): (BTreeSet<String>, _) = (todo.iter().map(subject).collect(), self.model.open());
        ensure(listed == open, || format!("{open:?} is open, but the list is {told:#?}"))?;
        let is_touched =
            |case: &usize| self.model.files.iter().rev().take(2).any(|file| file.amounts.contains_key(case));
        for case in self.payable().into_iter().filter(is_touched) {
            let history = self.ledger.cases(&format!("R{case}")).unwrap().remove(0);
            let shown = [history.current[0].amount, history.owed[0].amount];
            let due = [self.model.registered(case), self.model.owed(case)];
            ensure(shown == due.map(|amount| Some(Decimal::from(amount))), || {
                format!("R{case} has {shown:?}, and not {due:?}")
            })?;
            let tells = |item: &kfm_filing::Todo| {
                item.reference == Some(history.reference.clone())
                    && item.kind != TodoKind::InDoubt
                    && item.amount == Some((due[0] - due[1]).into())
            };
            ensure(due[0] == due[1] || todo.iter().any(tells), || {
                format!("no item has the difference in R{case}: {told:#?}")
            })?;
        }
        Ok(())
    }
}
