//! The rows of a table: what each makes, how those of one case fit together, and totals.

kfm_diagnostics::messages! {
    "table_rows";

    cell_without_heading()
        en "the cell is filled, but has no header" => "Name the column, or check that no separator has split a cell."
        sv "cellen är ifylld, men kolumnen saknar rubrik"
            => "Ge kolumnen en rubrik, eller kontrollera att ingen cell har delats av en avgränsare.";
    more_cells_than_header()
        en "the row has more cells than the header, so a comma may have split one"
            => "Put quotes around a cell that holds a comma, or save the table with semicolons."
        sv "raden har fler celler än rubrikraden, så ett kommatecken kan ha delat en cell"
            => "Sätt citattecken runt celler med kommatecken, eller spara tabellen med semikolon.";
    ambiguous_record(kinds: AnyOf<Name>)
        en "no filled cell tells whether this is a {kinds}" => "Fill in an amount; an empty cell changes nothing."
        sv "ingen ifylld cell visar om raden är {kinds}" => "Fyll i ett belopp; en tom cell ändrar ingenting.";
    mixed_records(kinds: AnyOf<Name>)
        en "the filled cells do not make one {kinds}"
            => "Give each record a row of its own, with only its own columns filled."
        sv "de ifyllda cellerna bildar inte en enda post av typen {kinds}"
            => "Ge varje post en egen rad, och fyll bara i postens egna kolumner.";
    duplicate_row(other_row: Count)
        en "the row is the same as row {other_row}" => "Remove it, or make the two differ if both are meant."
        sv "raden är likadan som rad {other_row}" => "Ta bort den, eller se till att de skiljer sig om båda ska med.";
    duplicate_set(element: Name, set: Count, other_set: Count)
        en "{element} {set} of the row is the same as {element} {other_set}"
            => "Empty one of them, or make the two differ."
        sv "{element} {set} på raden är samma som {element} {other_set}"
            => "Töm den ena, eller se till att de skiljer sig.";
    conflicting_values(value: Quoted, other_row: Count, other_value: Quoted)
        en "{field} is {value}, but row {other_row} has {other_value} for the same field"
            => "Give it the same value in both rows, or leave it empty in one."
        sv "{field} är {value}, men rad {other_row} har {other_value} i samma fält"
            => "Ange samma värde på båda raderna, eller lämna det tomt på den ena.";

    inherited_key(field: Name)
        en "{field} is empty, and is taken to be that of the row above"
            => "Fill it in. If it is meant to be empty, put the row first among those of its case."
        sv "{field} saknar värde och antas vara samma som på raden ovanför"
            => "Fyll i cellen. Om den ska vara tom, lägg raden först bland ärendets rader.";
    adds_nothing()
        en "the row adds nothing to the earlier ones with its key, so its amounts count once"
            => "Remove it, or make it differ if it is another claim."
        sv "raden tillför inget till de tidigare raderna med samma nyckel, så beloppen räknas bara en gång"
            => "Ta bort den, eller se till att den skiljer sig om det är en annan fordran.";
    party_in_hidden_row(party: Name, hidden_row: Count)
        en "the row names no {party}, and the hidden row {hidden_row} that names one is left out"
            => "Name the party in this row, or hide it too."
        sv "raden saknar {party}, och den dolda rad {hidden_row} där uppgiften finns tas inte med"
            => "Ange parten på den här raden, eller dölj den också.";
    repeated_amount(field: Name, amount: Text)
        en "{field} is {amount} as in an earlier row, and counts once" => "Give the total in the first row only."
        sv "{field} är {amount}, precis som på en tidigare rad, och räknas bara en gång"
            => "Ange totalbeloppet enbart på första raden.";
    person_listed_twice(person: Quoted, other_row: Count)
        en "{person} is in row {other_row} too with other details, so it is listed twice"
            => "Give the same details in both rows."
        sv "{person} finns också på rad {other_row} med andra uppgifter och tas därför med två gånger"
            => "Ange samma uppgifter på båda raderna.";
    held_with_row_above()
        en "the row may continue the handling above it, so that is held back too" => "Give each row its key."
        sv "raden kan höra till handlingen ovanför, så även den hålls tillbaka" => "Ange nyckeln på varje rad.";

    other_parties_same_debt(first_row: Count)
        en "the row has the reference of row {first_row} and an equal debt, but another creditor and another debtor"
            => "Give each case its own reference. If they are one case, give the further parties rows of their own."
        sv "raden har samma referens som rad {first_row} och en likadan skuld, men en annan borgenär och en annan \
            gäldenär"
            => "Ge varje ärende en egen referens. Om det är ett och samma ärende, ge de övriga parterna egna rader.";
    other_parties_other_debt(first_row: Count)
        en "the row has the reference of row {first_row}, but another creditor, another debtor and another debt"
            => "Give each case its own reference. If they are one case, give the further parties rows of their own."
        sv "raden har samma referens som rad {first_row}, men en annan borgenär, en annan gäldenär och en annan skuld"
            => "Ge varje ärende en egen referens. Om det är ett och samma ärende, ge de övriga parterna egna rader.";
    nearly_same_item(element: Name, other_row: Count)
        en "the {element} is that of row {other_row} but for spelling or empty cells, and is filed as a second one"
            => "If it is the same, write it the same in both rows. If not, make the two differ."
        sv "{element} skiljer sig från rad {other_row} bara genom stavning eller tomma celler, men tas med som en \
            egen post"
            => "Skriv likadant på båda raderna om det är samma. Se annars till att de skiljer sig tydligt.";
    repeated_debt(debt: Name, other_row: Count)
        en "the {debt} is the same as in row {other_row}, and counts once"
            => "If it is a second debt, make the two differ. If not, leave its cells empty here, or say so under \
                [same] in a column map."
        sv "{debt} är samma som på rad {other_row} och räknas bara en gång"
            => "Om det är en annan skuld, se till att de skiljer sig. Lämna annars cellerna tomma här, eller ange \
                det under [same] i en kolumnmappning.";
    debt_without_label(debtor: Name, debt: Name, other_row: Count)
        en "the {debtor} is not made liable for the {debt} of this row and row {other_row}, since only other rows \
            give it labels"
            => "Give the debt the debtor's label in this row too, or leave its cells empty here."
        sv "{debtor} blir inte betalningsansvarig för {debt} på den här raden och rad {other_row}, eftersom skulden \
            har etiketter bara på andra rader"
            => "Ge skulden gäldenärens etikett även på den här raden, eller lämna skuldens celler tomma här.";
    pooled_debt(first_row: Count, other_row: Count, debt: Name)
        en "the debtors of rows {first_row} and {other_row} have different parts of the {debt}, but each is made \
            liable for all of it"
            => "Give both the same values, or name the debtor's column for it under [same]."
        sv "gäldenärerna på rad {first_row} och {other_row} har olika delar av {debt}, men båda blir \
            betalningsansvariga för alltihop"
            => "Ge båda samma värden, eller ange gäldenärens kolumn för skulden under [same].";
    debtor_without_debt(debtor: Name)
        en "the {debtor} is on no row with a debt, and so owes none of them" => "Give the debtor a row for each debt."
        sv "{debtor} står inte på någon rad med en skuld och svarar därför inte för någon av dem"
            => "Ge gäldenären en rad för varje skuld.";
    /// `label` is the field that says who owes what, if the format has one.
    liable_without_row(party: Name, party_row: Count, debt: Name, debt_row: Count, label: Option<Name>)
        en "the {party} of row {party_row} is made liable for the {debt} of row {debt_row} too, though no row has \
            the two together"
            => "{label?Say who owes what with labels in the {label} columns of the debtor and of the debt, or give \
                each debtor a row for each debt.|Give each debtor a row for each debt, or a separate case.}"
        sv "{party} på rad {party_row} blir betalningsansvarig även för {debt} på rad {debt_row}, fast de inte står \
            tillsammans på någon rad"
            => "{label?Visa vem som är skyldig vad med etiketter i gäldenärens och skuldens kolumner för {label}, \
                eller ge varje gäldenär en rad per skuld.|Ge varje gäldenär en rad per skuld, eller ett eget ärende.}";
    claims_without_row(party: Name, party_row: Count, debt: Name, debt_row: Count)
        en "the {party} of row {party_row} is made to claim the {debt} of row {debt_row} too, though no row has the \
            two together"
            => "Give each creditor a reference of its own, or a row for each debt."
        sv "{party} på rad {party_row} kommer att kräva även {debt} på rad {debt_row}, fast de inte står tillsammans \
            på någon rad"
            => "Ge varje borgenär en egen referens, eller en rad per skuld.";

    wrong_total(stated: Quoted, rows: Count, sum: Text)
        en "the total is {stated}, but {rows} {rows:row adds|rows add} up to {sum}"
            => "Look for a row that is missing or changed, or export the table again."
        sv "summan anges till {stated}, men {rows} {rows:rad|rader} ger {sum}"
            => "Leta efter en rad som saknas eller har ändrats, eller exportera tabellen igen.";
    unchecked_total(other_row: Count)
        en "the total cannot be checked, since row {other_row} has no amount in this column" => "Correct that row."
        sv "summan går inte att kontrollera, eftersom rad {other_row} saknar belopp i den här kolumnen"
            => "Rätta den raden.";
    /// Here and below, `first_row` is absent if only one row is summed.
    total_left_out(label: Quoted, first_row: Option<Count>, last_row: Count)
        en "the row says {label} and has {first_row?the sum of rows {first_row} to|the amount of row} {last_row}, so \
            it is left out as a total"
            => "Remove it, or name it under [[totals]] in a column map."
        sv "raden har texten {label} och {first_row?summan av rad {first_row} till|samma belopp som rad} {last_row}, \
            så den ses som en summarad och tas inte med"
            => "Ta bort den, eller ange den under [[totals]] i en kolumnmappning.";
    total_without_sum(label: Quoted)
        en "the row says {label}, but is no sum of the rows above it"
            => "If it is a total, remove it or name it under [[totals]] in a column map."
        sv "raden har texten {label}, men är inte summan av raderna ovanför"
            => "Om det är en summarad, ta bort den eller ange den under [[totals]] i en kolumnmappning.";
    likely_total(label: Quoted, first_row: Option<Count>, last_row: Count)
        en "the row says {label} and has {first_row?the sum of rows {first_row} to|the amount of row} {last_row}"
            => "If it is a total, remove it or name it under [[totals]] in a column map."
        sv "raden har texten {label} och {first_row?summan av rad {first_row} till|samma belopp som rad} {last_row}"
            => "Om det är en summarad, ta bort den eller ange den under [[totals]] i en kolumnmappning.";
    unlabelled_total(first_row: Option<Count>, last_row: Count)
        en "the row has little but {first_row?the sum of rows {first_row} to|the amount of row} {last_row}, and is \
            filed too"
            => "If it is a total, remove it or name it under [[totals]] in a column map."
        sv "raden har inte mycket mer än {first_row?summan av rad {first_row} till|beloppet på rad} {last_row}, men \
            tas ändå med"
            => "Om det är en summarad, ta bort den eller ange den under [[totals]] i en kolumnmappning.";
}
