// Makes an application, checks it, builds the file in FOLDER and reads RECEIPT.

using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Kfm;

// A case system starts this once, and keeps it.
using Process checker = Start("check", "bf-ansokan");
Check(checker, Application("198204142388"));
Ansokan sound = Application("198204142387");
Check(checker, sound);
checker.StandardInput.Close();

IngivarfilAnsokanOmBetalningsforelaggande file = new() { ListaAnsokan = [sound] };
Build build = Run<Build>(file.ToJson(), "build", "bf-ansokan", "-", "--filer", "ABC", "--number", "175", "--out", args[0]);
foreach (BuiltFile built in build.Files)
{
    Console.WriteLine($"built {built.Path}");
}

Receipt receipt = Run<Receipt>("", "receipt", args[1]);
Console.WriteLine($"file {receipt.Number} is {receipt.Status}; next: {receipt.Next.Action}");

static Adress Address(string street, string postcode, string town) =>
    new() { SvenskAdress = new() { Utdelningsadress1 = street, Postnummer = postcode, Postort = town } };

static Ansokan Application(string personnummer) => new()
{
    Referensnummer = "2026-1001",
    PartsdelgivningBegard = false,
    DelgivningskostnadBegard = true,
    Ombud = new()
    {
        Ombudskod = "ABC",
        OmbudNamn = "Exempel Inkasso AB",
        Kontaktuppgifter = new()
        {
            Adress = Address("Box 100", "11122", "Stockholm"),
            PlusBankGiro = new() { Bankgironummer = "991-2346" },
        },
    },
    ListaSokande =
    [
        new()
        {
            AnsokanNamn = "Exempel Energi AB",
            Kontaktuppgifter = new() { Adress = Address("Provvägen 1", "72211", "Västerås") },
        },
    ],
    ListaSvarande =
    [
        new()
        {
            PersonOrganisationsNummer = personnummer,
            Namn1 = "Testsson, Åsa",
            SvarandeKontaktuppgifter = new() { Adress = Address("Testgatan 2", "41101", "Göteborg") },
            VerkstallighetBegard = VerkstallighetBegard.VerkstallighetBegard,
        },
    ],
    Delkrav = new()
    {
        ListaKapital =
        [
            new()
            {
                Belopp = "12500.10",
                ValutaKod = "SEK",
                GrundText = "Obetald faktura 4711 för fjärrvärme.",
                SkriftligtFordringsbevis = false,
            },
        ],
    },
};

static Process Start(params string[] arguments) => Process.Start(new ProcessStartInfo("kfm", arguments)
{
    RedirectStandardInput = true,
    RedirectStandardOutput = true,
    // The default on Windows is the console's code page.
    StandardInputEncoding = new UTF8Encoding(false),
    StandardOutputEncoding = Encoding.UTF8,
})!;

static T Answer<T>(Process kfm)
{
    string line = kfm.StandardOutput.ReadLine() ?? throw new IOException("kfm gave no answer");
    if (Failed.FromJson(line).Error is { } error)
    {
        throw new InvalidOperationException($"{error.Kind}: {error.Message}");
    }
    return JsonSerializer.Deserialize<T>(line, Converter.Settings)!;
}

static T Run<T>(string input, params string[] arguments)
{
    using Process kfm = Start([.. arguments, "--output", "json"]);
    kfm.StandardInput.Write(input);
    kfm.StandardInput.Close();
    return Answer<T>(kfm);
}

static void Check(Process checker, Ansokan application)
{
    checker.StandardInput.WriteLine(JsonSerializer.Serialize(application, Converter.Settings));
    Validation verdict = Answer<Validation>(checker);
    foreach (Finding finding in verdict.Findings)
    {
        Console.WriteLine($"{finding.Severity} at {finding.Pointer}: {finding.Message}");
    }
    Console.WriteLine(verdict.Valid ? "valid" : "not valid");
}
