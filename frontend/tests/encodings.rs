//! However a file was saved, it decodes to the same text.

use hornlift_frontend::decode::{Decoded, Encoding, decode, sniff, windows_1252};

const TEXT: &str = "price(café, '€5').\nend.\n";

fn saved(text: &str, encoding: Encoding) -> Vec<u8> {
    match encoding {
        Encoding::Utf8 => text.into(),
        Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        Encoding::Utf32Le => text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        Encoding::Utf32Be => text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        Encoding::Windows1252 => text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect(),
    }
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_text() {
    use Encoding::*;
    let marked = [Utf8, Utf16Le, Utf16Be, Utf32Le, Utf32Be].map(|encoding| ("\u{feff}", encoding));
    let unmarked = [Utf8, Utf16Le, Utf16Be, Windows1252].map(|encoding| ("", encoding));
    for (mark, encoding) in marked.into_iter().chain(unmarked) {
        for line_end in ["\n", "\r\n", "\r"] {
            let bytes = saved(&format!("{mark}{}", TEXT.replace('\n', line_end)), encoding);
            let sniffed = sniff(&bytes);
            assert_eq!((sniffed.encoding, sniffed.bom_length), (encoding, saved(mark, encoding).len()));
            assert_eq!(decode(bytes), Decoded { text: TEXT.into(), encoding, malformed: false });
        }
    }
}

#[test]
fn clean_utf8_keeps_its_buffer() {
    let bytes = Vec::from(TEXT);
    let buffer = bytes.as_ptr();
    assert_eq!(decode(bytes).text.as_ptr(), buffer);
}

#[test]
fn a_prefix_may_end_inside_a_character() {
    for length in 0..TEXT.len() {
        assert_eq!(sniff(&TEXT.as_bytes()[..length]).encoding, Encoding::Utf8, "{length} bytes");
    }
}

#[test]
fn a_stray_legacy_byte_does_not_spoil_utf8() {
    let decoded = decode(b"\xc3\xa9t\xc3\xa9. % caf\xe9\n\x1a".to_vec());
    assert_eq!(decoded, Decoded { text: "été. % café\n".into(), encoding: Encoding::Utf8, malformed: true });
}

#[test]
fn truncated_utf16_is_reported() {
    let decoded = decode(b"\xff\xfea\0b".to_vec());
    assert_eq!((decoded.text.as_str(), decoded.malformed), ("a\u{fffd}", true));
}

#[test]
fn windows_1252_is_as_the_encoding_standard_has_it() {
    let bytes: Vec<u8> = (0..=255).collect();
    let decoded: String = bytes.iter().copied().map(windows_1252).collect();
    assert_eq!(decoded, encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes).0);
}

#[test]
fn a_lone_surrogate_or_an_odd_byte_of_utf_16_is_replaced() {
    let Decoded { text, malformed, .. } = decode(b"\xff\xfea\0\0\xd8b\0\0\xdcc".to_vec());
    assert_eq!((text.as_str(), malformed), ("a\u{fffd}b\u{fffd}\u{fffd}", true));
}
