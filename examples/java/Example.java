import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import kfm.*;

/** Makes an application, checks it, builds the file in FOLDER and reads RECEIPT. */
final class Example {
    // Later releases of kfm may add keys.
    private static final ObjectMapper JSON =
            new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    public static void main(String[] args) throws IOException {
        // A case system starts this once, and keeps it.
        Process checker = start("check", "bf-ansokan");
        check(checker, application("198204142388"));
        Ansokan sound = application("198204142387");
        check(checker, sound);
        checker.outputWriter(UTF_8).close();

        var file = new IngivarfilAnsokanOmBetalningsforelaggande();
        file.setListaAnsokan(List.of(sound));
        Process builder = start("build", "bf-ansokan", "-", "--filer", "ABC", "--number", "175", "--out", args[0]);
        try (Writer input = builder.outputWriter(UTF_8)) {
            JSON.writeValue(input, file);
        }
        for (BuiltFile built : answer(builder, Build.class).getFiles()) {
            System.out.println("built " + built.getPath());
        }

        Receipt receipt = answer(start("receipt", args[1]), Receipt.class);
        System.out.printf(
                "file %s is %s; next: %s%n", receipt.getNumber(), receipt.getStatus(), receipt.getNext().getAction());
    }

    private static Process start(String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of("kfm", "--output", "json"));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    }

    private static <T> T answer(Process kfm, Class<T> type) throws IOException {
        JsonNode line = JSON.readTree(kfm.inputReader(UTF_8).readLine());
        if (line.has("error")) {
            ErrorInfo error = JSON.treeToValue(line, Failed.class).getError();
            throw new IOException(error.getKind() + ": " + error.getMessage());
        }
        return JSON.treeToValue(line, type);
    }

    private static void check(Process checker, Ansokan application) throws IOException {
        checker.outputWriter(UTF_8).append(JSON.writeValueAsString(application)).append('\n').flush();
        Validation verdict = answer(checker, Validation.class);
        for (Finding finding : verdict.getFindings()) {
            System.out.printf("%s at %s: %s%n", finding.getSeverity(), finding.getPointer(), finding.getMessage());
        }
        System.out.println(verdict.getValid() ? "valid" : "not valid");
    }

    private static Adress address(String street, String postcode, String town) {
        var swedish = new SvenskAdress();
        swedish.setUtdelningsadress1(street);
        swedish.setPostnummer(postcode);
        swedish.setPostort(town);
        var address = new Adress();
        address.setSvenskAdress(swedish);
        return address;
    }

    private static Kontaktuppgifter contact(Adress address) {
        var contact = new Kontaktuppgifter();
        contact.setAdress(address);
        return contact;
    }

    private static Ansokan application(String personnummer) {
        var giro = new PlusBankGiro();
        giro.setBankgironummer("991-2346");
        var ombud = new Ombud();
        ombud.setOmbudskod("ABC");
        ombud.setOmbudNamn("Exempel Inkasso AB");
        ombud.setKontaktuppgifter(contact(address("Box 100", "11122", "Stockholm")));
        ombud.getKontaktuppgifter().setPlusBankGiro(giro);

        var creditor = new Sokande();
        creditor.setAnsokanNamn("Exempel Energi AB");
        creditor.setKontaktuppgifter(contact(address("Provvägen 1", "72211", "Västerås")));

        var debtor = new Svarande();
        debtor.setPersonOrganisationsNummer(personnummer);
        debtor.setNamn1("Testsson, Åsa");
        debtor.setSvarandeKontaktuppgifter(new SvarandeKontaktuppgifter());
        debtor.getSvarandeKontaktuppgifter().setAdress(address("Testgatan 2", "41101", "Göteborg"));
        debtor.setVerkstallighetBegard(VerkstallighetBegard.VERKSTALLIGHET_BEGARD);

        var debt = new Kapital();
        debt.setBelopp("12500.10");
        debt.setValutaKod("SEK");
        debt.setGrundText("Obetald faktura 4711 för fjärrvärme.");
        debt.setSkriftligtFordringsbevis(false);

        var application = new Ansokan();
        application.setReferensnummer("2026-1001");
        application.setPartsdelgivningBegard(false);
        application.setDelgivningskostnadBegard(true);
        application.setOmbud(ombud);
        application.setListaSokande(List.of(creditor));
        application.setListaSvarande(List.of(debtor));
        application.setDelkrav(new Delkrav());
        application.getDelkrav().setListaKapital(List.of(debt));
        return application;
    }
}
