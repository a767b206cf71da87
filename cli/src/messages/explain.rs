//! The lines of `kfm explain`.

kfm_diagnostics::messages! {
    "explain";

    official_text(text: Name)
        en "  Kronofogden's text: {text}"
        sv "  Kronofogdens text: {text}";
    meaning(meaning: Name)
        en "  Meaning: {meaning}"
        sv "  Innebörd: {meaning}";
    section(section: Name)
        en "  Section: {section}"
        sv "  Avsnitt: {section}";
    rules()
        en "  Rules (their codes are predictions):"
        sv "  Regler (felkoderna är förutsägelser):";
    rule(format: Name, section: Name, is_assumed: Flag, level: Name, rule: Name, code: Option<Name>)
        en "    {format} §{section}{is_assumed?, assumed}: {level} {rule} ({code?{code}|no code})"
        sv "    {format} avsnitt {section}{is_assumed?, antagen}: {level} {rule} ({code?{code}|ingen felkod})";
    demand(scope: Name, demand: Name)
        en "      in {scope}: {demand}"
        sv "      i {scope}: {demand}";
    law(law: Name)
        en "      Our reading of: {law}"
        sv "      Vår tolkning av: {law}";
    exceptions(exceptions: Name)
        en "      Lawful all the same: {exceptions}"
        sv "      Ändå lagligt: {exceptions}";
    optional(rule: Name)
        en "      Off until: --warn {rule} or --deny {rule} names it"
        sv "      Avstängd tills du anger --warn {rule} eller --deny {rule}";
}
