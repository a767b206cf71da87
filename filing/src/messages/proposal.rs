//! Proposing a column map, and the comments in the proposal.

kfm_diagnostics::messages! {
    "proposal";

    input_is_json()
        en "the input is JSON, which has no columns" => "Give a CSV file or a workbook."
        sv "underlaget är JSON, som inte har några kolumner" => "Använd en CSV-fil eller en arbetsbok.";
    no_headings(row: Count)
        en "the table has no headings: row {row} has the most words, but numbers too"
            => "Put a heading above each column."
        sv "tabellen saknar rubriker: rad {row} har flest ord, men innehåller också tal"
            => "Sätt en rubrik över varje kolumn.";

    title(format: Name)
        en "A column map for {format}, proposed from the headings. Check every line; those after # are in doubt."
        sv "Förslag till kolumnmappning för {format}, utifrån rubrikerna. Granska varje rad; de efter # är osäkra.";
    unused_columns()
        en "Each of these columns must be used below, or ignored here."
        sv "Var och en av de här kolumnerna måste användas nedan eller ignoreras här.";
    zero_is_empty()
        en "where zero means that it is not claimed"
        sv "där noll betyder att beloppet inte yrkas";
    missing_fields()
        en "The table lacks these. Give each a column or a constant, here or with {@defaults:Job::with_defaults}."
        sv "De här saknas i tabellen. Ange en kolumn eller ett fast värde, här eller med \
            {@defaults:Job::with_defaults}.";
    choices(values: AnyOf<Name>)
        en "{values}"
        sv "{values}";
    translate_codes(values: AnyOf<Name>)
        en "each is {values}"
        sv "varje kod ska bli {values}";
    codes_set_fields(name: Name, values: AnyOf<Name>)
        en "Give what each code sets, and take out the rest. {name} is {values}."
        sv "Ange vad varje kod ska sätta, och ta bort resten. {name} ska vara {values}.";
    only_if_whole(element: Name)
        en "only if each row has the amounts of the whole {element}"
        sv "bara om varje rad har beloppen för hela {element}";
    one_in_each_case()
        en "a case has one, though its rows repeat it"
        sv "ett ärende har bara en, även om raderna upprepar den";
}
