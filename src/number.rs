//! Numbers as engineers write them, without the noise of binary fractions and unit round trips.

/// Rounds away what arithmetic adds, such as the tail of 11.125200000000001, and the sign of −0.
pub(crate) fn tidy(value: f64) -> f64 {
    const DIGITS: i32 = 12;
    let places = DIGITS - 1 - value.abs().log10().floor().clamp(-10.0, 20.0) as i32;
    let scale = 10f64.powi(places.max(0));
    (value * scale).round() / scale + 0.0
}

/// The decimal places that a value needs: 3 for 0.438000000001753, and never more than 6 beyond leading zeros.
pub(crate) fn places(value: f64) -> usize {
    let most = 6 + if value == 0.0 { 0 } else { (-value.abs().log10() - 3.0).clamp(0.0, 6.0) as usize };
    let needed = |places: &usize| {
        let scale = 10f64.powi(*places as i32);
        ((value * scale).round() / scale - value).abs() <= 0.5 * 10f64.powi(-(most as i32))
    };
    (0..most).find(needed).unwrap_or(most)
}

/// With exactly `places` decimals, a true minus sign, and halves rounded to even as drawings do.
pub(crate) fn fixed(value: f64, places: usize) -> String {
    let scale = 10f64.powi(places as i32);
    let size = ((value.abs() * scale * 1e6).round() / 1e6).round_ties_even() / scale;
    format!("{}{size:.places$}", if value < 0.0 && size > 0.0 { "−" } else { "" })
}

/// With the decimals that it needs.
pub(crate) fn plain(value: f64) -> String {
    fixed(value, places(value))
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// `1 face`, `2 faces`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        _ => format!("{count} {noun}s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_is_removed_and_digits_are_kept() {
        assert_eq!(tidy(0.438 * 25.4), 11.1252);
        assert_eq!(tidy(-0.0).to_bits(), 0f64.to_bits());
        assert_eq!(tidy(1e-17), 1e-17);
        for (value, text) in [(0.438000000001753, "0.438"), (34.9999999999, "35"), (-0.2, "−0.2"), (2e-7, "0.0000002")]
        {
            assert_eq!(plain(value), text);
        }
        assert_eq!(plain(50.0 / 25.4), "1.968504");
        assert_eq!(plain(1e-16), "0");
        assert_eq!([0.3125, 0.4375, 0.56250000001].map(|value| fixed(value, 3)), ["0.312", "0.438", "0.562"]);
    }
}
