//! Finding a format, and the rules that one has.

kfm_diagnostics::messages! {
    "format";

    unrecognised()
        en "the format of the file is not recognised"
            => "Name it with {@format:Formats::find}; kfm formats lists them. \
                JSON and tables go to kfm build, receipts to kfm receipt."
        sv "filens format går inte att känna igen"
            => "Ange det med {@format:Formats::find}; kfm formats listar formaten. \
                JSON och tabeller ges till kfm build, och kvittenser till kfm receipt.";
    ambiguous(format: Name, other: Name)
        en "the file can be read as {format} and as {other}, which find different values in it"
            => "Name its utgåva with {@format:Formats::find}."
        sv "filen kan läsas både som {format} och som {other}, och värdena blir då olika"
            => "Ange utgåvan med {@format:Formats::find}.";
    superseded(format: Name, is_guess: Flag, official: Name)
        en "the file is judged by {format}, {is_guess?whose schema is a guess|which is not the latest}, \
            and does not follow the official XSD of {official}"
            => "Rewrite it with {@convert:Job::convert to} {official}."
        sv "filen prövas mot {format}, {is_guess?vars schema är ett antagande|som inte är den senaste utgåvan}, \
            och följer inte Kronofogdens XSD för {official}"
            => "Skriv om den med {@convert:Job::convert till} {official}.";

    error_allowed(rule: Name, format: Name)
        en "{rule} is an error in {format}, and an error cannot be allowed"
        sv "{rule} är ett fel i {format}, och ett fel kan inte tillåtas";
    against_the_law(law: Label)
        en "It warns of a claim that seems to go against {law}. This is our reading, and no check of Kronofogden's."
        sv "Regeln varnar för ett krav som verkar strida mot {law}. \
            Det är vår tolkning och ingen kontroll som Kronofogden gör.";
    checks_that(demand: Name)
        en "It checks that {demand}."
        sv "Regeln kontrollerar följande, så som specifikationen uttrycker det: {demand}.";
    nothing_to_explain(name: Name, nearest: AnyOf<Name>)
        en "there is no code or rule {name}" => "The nearest are {nearest}."
        sv "det finns ingen felkod eller regel {name}" => "Närmast ligger {nearest}.";
}
