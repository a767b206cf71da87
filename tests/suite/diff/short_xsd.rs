//! Schemas written in few words.

use crate::support::*;

/// Short forms: `<e a/>` is an element named a, and every tag is one of XSD's.
pub fn schema(short: &str) -> String {
    let named = short.split('<').skip(1).map(|tag| match tag.split_once(' ') {
        Some((kind @ ("e" | "a"), rest)) => {
            let (name, rest) = rest.split_at(rest.find([' ', '/', '>']).unwrap());
            let ty = if rest.contains("type=") || !rest.trim_end().ends_with("/>") { "" } else { " type='xs:string'" };
            format!("<xs:{} name='{name}'{ty}{rest}\n", if kind == "e" { "element" } else { "attribute" })
        }
        _ => format!(
            "<{}\n",
            tag.strip_prefix('/').map_or(format!("xs:{tag}"), |rest| format!(
                "/xs:{}",
                rest.replace("e>", if rest == "e>" { "element>" } else { "e>" })
            ))
        ),
    });
    xsd(&named.collect::<String>().replace(" min=", " minOccurs=").replace(" max=", " maxOccurs="))
}

pub fn holding(content: &str) -> String {
    schema(&format!("<e r><complexType>{content}</complexType></e>"))
}

pub fn sequence(items: &str) -> String {
    holding(&format!("<sequence>{items}</sequence>"))
}

/// `base facet=value facet=value`.
pub fn simple(short: &str) -> String {
    let (base, facets) = short.split_once(' ').unwrap_or((short, ""));
    let facets: String = facets
        .split_whitespace()
        .map(|facet| facet.split_once('=').unwrap())
        .map(|(name, value)| format!("<{name} value='{value}'/>"))
        .collect();
    schema(&format!("<e r><simpleType><restriction base='xs:{base}'>{facets}</restriction></simpleType></e>"))
}
