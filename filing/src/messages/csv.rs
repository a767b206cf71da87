//! The text of a CSV file.

kfm_diagnostics::messages! {
    "csv";

    unreadable()
        en "the CSV cannot be read"
        sv "CSV-filen går inte att läsa";
    row_too_long(mebibytes: Count)
        en "a row is longer than {mebibytes} MiB, or a quote is not closed" => "Check the quotes."
        sv "en rad är längre än {mebibytes} MiB, eller så saknas ett avslutande citattecken"
            => "Kontrollera citattecknen.";
    too_many_cells(most: Count)
        en "the row has more than {most} cells" => "Check that it is the right file."
        sv "raden har fler än {most} celler" => "Kontrollera att det är rätt fil.";
    unclosed_quote()
        en "a quote in this row is never closed" => "Close it, or write \"\" for a quote in a cell."
        sv "ett citattecken på raden avslutas aldrig" => "Avsluta det, eller skriv \"\" för ett citattecken i en cell.";
    text_after_quote(closing_line: Option<Count>)
        en "a cell in this row starts with a quote, but has text after the quote that closes \
            it{closing_line? on line {closing_line}}"
            => "Put quotes around all of the cell, and write \"\" for a quote in it."
        sv "en cell på raden börjar med citattecken, men har text efter det avslutande \
            citattecknet{closing_line? på rad {closing_line}}"
            => "Sätt citattecken runt hela cellen, och skriv \"\" för ett citattecken inuti den.";
    swallowed_rows(last_line: Count)
        en "the cell runs on to line {last_line}, and holds what look like whole rows"
            => "Look for a quote that is not closed; one within a cell is written \"\"."
        sv "cellen fortsätter till rad {last_line} och ser ut att innehålla hela rader"
            => "Leta efter ett citattecken som inte avslutas; inuti en cell skrivs det \"\".";
    cut_short()
        en "the file ends here with no line end, and the row is shorter than the one above, so it may be cut short"
            => "Export it again or, if the row is whole, end it with a line end."
        sv "filen slutar här utan radslut, och raden är kortare än den ovanför, så filen kan vara avklippt"
            => "Exportera den igen, eller avsluta med ett radslut om raden är hel.";
    other_code_page()
        en "the encoding is in doubt: the letters here look like Mac Roman or a DOS code page, not windows-1252"
            => "Save the table as CSV UTF-8."
        sv "teckenkodningen är osäker: bokstäverna här ser ut som Mac Roman eller en DOS-teckentabell, inte \
            windows-1252"
            => "Spara tabellen som CSV UTF-8.";
    row_not_encodable()
        en "a row cannot be written in the encoding that it came in"
        sv "en rad går inte att skriva med den teckenkodning som underlaget hade";
}
