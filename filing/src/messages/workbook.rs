//! Workbooks: those that cannot be read, their sheets, and what they hide.

kfm_diagnostics::messages! {
    "workbook";

    is_protected()
        en "the input is a workbook with a password, which kfm does not read" => "Save a copy without the password."
        sv "underlaget är en arbetsbok med lösenord, och det kan kfm inte läsa" => "Spara en kopia utan lösenord.";
    is_xls()
        en "the input is an old xls workbook (Excel 97-2003) or one with a password, which kfm does not read"
            => "Open it in a spreadsheet, and save it as xlsx without a password, or as CSV."
        sv "underlaget är en gammal xls-arbetsbok (Excel 97-2003) eller en med lösenord, och det kan kfm inte läsa"
            => "Öppna den i ett kalkylprogram och spara den som xlsx utan lösenord, eller som CSV.";
    is_pdf()
        en "the input is a PDF document, which kfm does not read" => "Export the table as xlsx or as CSV."
        sv "underlaget är ett PDF-dokument, och det kan kfm inte läsa" => "Exportera tabellen som xlsx eller CSV.";
    is_open_document(extension: Name)
        en "the input is an OpenDocument spreadsheet ({extension}), which kfm does not read"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget är ett OpenDocument-kalkylblad ({extension}), och det kan kfm inte läsa"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    is_excel_xml()
        en "the input is an XML spreadsheet of Excel 2003, which kfm does not read"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget är ett XML-kalkylblad från Excel 2003, och det kan kfm inte läsa"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    is_html()
        en "the input is a web page in HTML, whatever its name says, which kfm does not read"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget är en webbsida i HTML, vad filen än heter, och det kan kfm inte läsa"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    is_xlsb()
        en "the input is a binary workbook (xlsb), which kfm does not read"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget är en binär arbetsbok (xlsb), och det kan kfm inte läsa"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    is_numbers()
        en "the input is a Numbers document, which kfm does not read" => "Export it from Numbers as Excel or as CSV."
        sv "underlaget är ett Numbers-dokument, och det kan kfm inte läsa"
            => "Exportera det från Numbers som Excel eller CSV.";
    is_zip()
        en "the input is a zip archive without a workbook, which kfm does not read"
            => "Unpack it, and give the table that is in it."
        sv "underlaget är ett zip-arkiv utan arbetsbok, och det kan kfm inte läsa"
            => "Packa upp det, och använd tabellen som ligger i det.";

    /// `cause` is the text of the zip or XML library, which may quote the file.
    unreadable(cause: Text)
        en "the input cannot be read as an xlsx workbook: {cause}"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget går inte att läsa som en xlsx-arbetsbok: {cause}"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    other_document()
        en "the input cannot be read as an xlsx workbook: it is a document of another kind"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget går inte att läsa som en xlsx-arbetsbok: det är ett dokument av annat slag"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    missing_sheet_part()
        en "the input cannot be read as an xlsx workbook: the part of a sheet is missing"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget går inte att läsa som en xlsx-arbetsbok: innehållet i ett blad saknas"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    missing_part(part: Text)
        en "the input cannot be read as an xlsx workbook: it lacks {part}"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget går inte att läsa som en xlsx-arbetsbok: {part} saknas"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    missing_text()
        en "the input cannot be read as an xlsx workbook: a cell refers to a text that it lacks"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget går inte att läsa som en xlsx-arbetsbok: en cell hänvisar till en text som saknas"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    row_out_of_order(row: Count)
        en "the input cannot be read as an xlsx workbook: row {row} is out of order"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget går inte att läsa som en xlsx-arbetsbok: rad {row} kommer i fel ordning"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    cell_out_of_place(row: Count)
        en "the input cannot be read as an xlsx workbook: a cell of row {row} is out of place"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget går inte att läsa som en xlsx-arbetsbok: en cell på rad {row} ligger på fel plats"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    unknown_entity()
        en "the input cannot be read as an xlsx workbook: it has an unknown entity"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget går inte att läsa som en xlsx-arbetsbok: det innehåller en okänd entitet"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    nested_too_deep()
        en "the input cannot be read as an xlsx workbook: its XML is nested too deep"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget går inte att läsa som en xlsx-arbetsbok: dess XML har för många nivåer"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    too_many_elements()
        en "the input cannot be read as an xlsx workbook: its XML has too many elements"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget går inte att läsa som en xlsx-arbetsbok: dess XML har för många element"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    cut_short()
        en "the input cannot be read as an xlsx workbook: a part of it is cut short"
            => "Open it in a spreadsheet, and save it as xlsx or as CSV."
        sv "underlaget går inte att läsa som en xlsx-arbetsbok: en del av det är avklippt"
            => "Öppna filen i ett kalkylprogram och spara den som xlsx eller CSV.";
    too_large(mebibytes: Count)
        en "unpacked, the workbook is larger than {mebibytes} MiB" => "Save it as CSV, which may be of any size."
        sv "arbetsboken är större än {mebibytes} MiB uppackad" => "Spara den som CSV, som får vara hur stor som helst.";

    sheet_without_workbook()
        en "a sheet is named, but the input is no workbook"
        sv "ett blad har angetts, men underlaget är ingen arbetsbok";
    no_such_sheet(sheet: Text, sheets: AnyOf<Text>)
        en "the workbook has no sheet {sheet}" => "It has {sheets}."
        sv "arbetsboken har inget blad som heter {sheet}" => "Välj {sheets}.";
    hidden_sheet(sheet: Text)
        en "the only table is on the sheet {sheet}, which is hidden"
            => "If that is the one to file, name it with {@sheet:Job::with_sheet}."
        sv "den enda tabellen finns på bladet {sheet}, som är dolt"
            => "Om det är den som ska lämnas in, ange bladet med {@sheet:Job::with_sheet}.";
    two_tables(sheet: Text, other_sheet: Text)
        en "both the sheets {sheet} and {other_sheet} hold a table"
            => "Put all the rows on one sheet, or choose one with {@sheet:Job::with_sheet}."
        sv "det finns en tabell både på bladet {sheet} och på bladet {other_sheet}"
            => "Lägg alla rader på ett blad, eller välj ett med {@sheet:Job::with_sheet}.";
    unread_sheet(sheet: Text, other_sheet: Text)
        en "the sheet {other_sheet} has rows, but only the sheet {sheet} is read"
            => "If its rows belong to the table, move them there. If not, name the table's sheet with \
                {@sheet:Job::with_sheet}."
        sv "bladet {other_sheet} har rader, men bara bladet {sheet} läses"
            => "Flytta raderna till tabellen om de hör dit. Ange annars tabellens blad med {@sheet:Job::with_sheet}.";

    /// `more` rows are hidden than those that are listed.
    hidden_rows(rows: ListOf<Count>, last_row: Option<Count>, more: Count)
        en "{rows?the rows {rows} and {more?{more} more|{last_row}} are|row {last_row} is} hidden, by hand or by a \
            filter"
            => "Say what holds with {@include_hidden:Job::with_hidden_rows(HiddenRows::Include)} or \
                {@skip_hidden:Job::with_hidden_rows(HiddenRows::Skip)}."
        sv "{rows?raderna {rows} och {more?{more} till|{last_row}} är dolda|rad {last_row} är dold}, manuellt eller \
            med ett filter"
            => "Ange vad som gäller med {@include_hidden:Job::with_hidden_rows(HiddenRows::Include)} eller \
                {@skip_hidden:Job::with_hidden_rows(HiddenRows::Skip)}.";
    hidden_column()
        en "the column is hidden, but is filed" => "Show it, or delete it."
        sv "kolumnen är dold, men tas med" => "Visa den, eller ta bort den.";
    hidden_by_merge()
        en "the cell holds a value that a merged cell hides, and it is left out"
            => "Unmerge the cells, and see what they hold."
        sv "cellen har ett värde som döljs av en sammanfogad cell och inte tas med"
            => "Dela upp cellerna och se vad de innehåller.";
    stale_formulas()
        en "the workbook says that its formulas are to be worked out anew, so their values may be old"
            => "Open it in a spreadsheet, recalculate, and save it."
        sv "arbetsboken anger att formlerna ska räknas om, så deras värden kan vara inaktuella"
            => "Öppna den i ett kalkylprogram, räkna om och spara.";

    struck_through()
        en "the cell is struck through, wholly or in part, so it may not be meant"
            => "Delete what is struck through, or take the line away."
        sv "cellen är helt eller delvis överstruken och ska kanske inte vara med"
            => "Radera det överstrukna, eller ta bort överstrykningen.";
    invisible_cell()
        en "the cell is filed, but its colour or size keeps it from being seen" => "Let it be seen, or empty it."
        sv "cellen tas med, men syns inte på grund av färgen eller storleken" => "Gör den synlig, eller töm den.";
    covered_cell()
        en "the cell is filed, but lies under a picture or a shape" => "Move that aside."
        sv "cellen tas med, men ligger under en bild eller en figur" => "Flytta undan det som skymmer den.";
    merged_across_columns()
        en "the number is merged across several columns, and is filed under the first"
            => "Unmerge the cells, and give each its own value."
        sv "talet står i en cell som är sammanfogad över flera kolumner och räknas till den första"
            => "Dela upp cellerna och ge var och en sitt eget värde.";
    unknown_conditional_format()
        en "a conditional format may hide, strike or change what the cell shows, and what it holds is filed"
            => "Clear the rule from these cells, and check them."
        sv "villkorsstyrd formatering kan dölja, stryka över eller ändra det som cellen visar, och det är innehållet \
            som tas med"
            => "Ta bort regeln från cellerna och kontrollera dem.";
    unknown_number_format()
        en "kfm cannot tell what the number format of the cell shows, and what it holds is filed"
            => "Give the cell a plain format."
        sv "kfm kan inte avgöra vad cellens talformat visar, och det är innehållet som tas med"
            => "Ge cellen ett enkelt format.";
}
