//! Values that do not fit their Rust types.

crate::messages! {
    "typed";

    expected(kind: Name)
        en "{kind:string=a string|boolean=true or false|decimal=a decimal number of at most 28 digits|float=a number|\
            base64=base64|hex=hexadecimal|object=an object|list=a list|date=a date such as 2026-09-15|\
            date-time=a time such as 2026-09-15T08:31:13+02:00, with at most nine decimals|\
            time=a time such as 08:31:13, with at most nine decimals}"
        sv "{kind:string=en sträng|boolean=true eller false|decimal=ett decimaltal med högst 28 siffror|float=ett tal|\
            base64=base64|hex=hexadecimalt|object=ett objekt|list=en lista|date=ett datum som 2026-09-15|\
            date-time=en tidpunkt som 2026-09-15T08:31:13+02:00, med högst nio decimaler|\
            time=en tid som 08:31:13, med högst nio decimaler}";
    expected_integer(rust_type: Name)
        en "a whole number that fits {rust_type}"
        sv "ett heltal som ryms i {rust_type}";
    wrong_kind(found: Message, expected: Message)
        en "{found} stands where {expected} should"
        sv "det står {found} där det ska stå {expected}";
    unparsable(value: Argument, expected: Message)
        en "{value} is not {expected}"
        sv "{value} är inte {expected}";
    not_listed(value: Quoted, allowed: AnyOf<Name>)
        en "{value} is not {allowed}"
        sv "{value} är inte {allowed}";
    missing_key(keys: AnyOf<Name>, similar: Option<Text>)
        en "{keys} is missing{similar?; is {similar} meant as that?}"
        sv "{keys} saknas{similar?; är det {similar} som avses?}";
    extra_key(key: Text, meant: Option<Name>)
        en "the key {key} is unknown, repeated or one choice too many{meant?; did you mean {meant}?}"
        sv "nyckeln {key} är okänd, upprepad eller ett val för mycket{meant?; menade du {meant}?}";
    abstract_type(key: Name)
        en "the type is abstract, so {key} must name one derived from it"
        sv "typen är abstrakt, så {key} ska ange en typ som är härledd ur den";
    unreadable(cause: Cause)
        en "{cause}"
        sv "{cause}";
    at_path(path: Name)
        en "{path}: {message}"
        sv "{path}: {message}";
    help_validate()
        en "Validate the file. If it is valid, the value does not fit its Rust type; read it as JSON."
        sv "Validera filen. Om den är giltig ryms värdet inte i sin Rust-typ. Läs den då som JSON.";
}
