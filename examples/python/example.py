"""Makes an application, checks it, builds the file in FOLDER and reads RECEIPT."""

import json
import subprocess
import sys
from typing import Any

import model as m


def address(street: str, postcode: str, town: str) -> m.Adress:
    return m.Adress(svensk_adress=m.SvenskAdress(utdelningsadress1=street, postnummer=postcode, postort=town))


def application(personnummer: str) -> m.Ansokan:
    ombud = m.Ombud(
        ombudskod="ABC",
        ombud_namn="Exempel Inkasso AB",
        kontaktuppgifter=m.Kontaktuppgifter(
            adress=address("Box 100", "11122", "Stockholm"),
            plus_bank_giro=m.PlusBankGiro(bankgironummer="991-2346"),
        ),
    )
    creditor = m.Sokande(
        ansokan_namn="Exempel Energi AB",
        kontaktuppgifter=m.Kontaktuppgifter(adress=address("Provvägen 1", "72211", "Västerås")),
    )
    debtor = m.Svarande(
        person_organisations_nummer=personnummer,
        namn1="Testsson, Åsa",
        svarande_kontaktuppgifter=m.SvarandeKontaktuppgifter(adress=address("Testgatan 2", "41101", "Göteborg")),
        verkstallighet_begard=m.VerkstallighetBegard.VERKSTALLIGHET_BEGARD,
    )
    debt = m.Kapital(
        belopp="12500.10",
        valuta_kod="SEK",
        grund_text="Obetald faktura 4711 för fjärrvärme.",
        skriftligt_fordringsbevis=False,
    )
    return m.Ansokan(
        referensnummer="2026-1001",
        partsdelgivning_begard=False,
        delgivningskostnad_begard=True,
        ombud=ombud,
        lista_sokande=[creditor],
        lista_svarande=[debtor],
        delkrav=m.Delkrav(lista_kapital=[debt]),
    )


def answer(line: str) -> Any:
    parsed = json.loads(line)
    if "error" in parsed:
        error = m.Failed.from_dict(parsed).error
        raise RuntimeError(f"{error.kind}: {error.message}")
    return parsed


def kfm(*arguments: str, given: str = "") -> Any:
    command = ["kfm", *arguments, "--output", "json"]
    return answer(subprocess.run(command, input=given, stdout=subprocess.PIPE, encoding="utf-8", check=False).stdout)


def check(checker: subprocess.Popen[str], case: m.Ansokan) -> None:
    assert checker.stdin and checker.stdout
    print(json.dumps(case.to_dict()), file=checker.stdin, flush=True)
    verdict = m.Validation.from_dict(answer(checker.stdout.readline()))
    for finding in verdict.findings:
        print(f"{finding.severity} at {finding.pointer}: {finding.message}")
    print("valid" if verdict.valid else "not valid")


def main(folder: str, receipt_path: str) -> None:
    # A case system starts this once, and keeps it.
    pipe = subprocess.PIPE
    with subprocess.Popen(["kfm", "check", "bf-ansokan"], stdin=pipe, stdout=pipe, encoding="utf-8") as checker:
        check(checker, application("198204142388"))
        case = application("198204142387")
        check(checker, case)

    file = json.dumps(m.IngivarfilAnsokanOmBetalningsforelaggande(lista_ansokan=[case]).to_dict())
    build = kfm("build", "bf-ansokan", "-", "--filer", "ABC", "--number", "175", "--out", folder, given=file)
    for built in m.Build.from_dict(build).files:
        print(f"built {built.path}")

    receipt = m.Receipt.from_dict(kfm("receipt", receipt_path))
    print(f"file {receipt.number} is {receipt.status}; next: {receipt.next.action}")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
