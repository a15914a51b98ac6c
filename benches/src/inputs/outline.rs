//! A GeoJSON outline with the shape and about the size of `canada.json`.

use fastrand::Rng;

use super::SEED;

/// One feature, whose polygon has `scale` times the usual number of rings.
pub fn outline(scale: usize) -> String {
    let rng = &mut Rng::with_seed(SEED);
    let rings: Vec<_> = (0..480 * scale).map(|_| ring(rng)).collect();
    let rings = rings.join(",");
    let geometry = format!(r#"{{"type":"Polygon","coordinates":[{rings}]}}"#);
    let feature =
        format!(r#"{{"type":"Feature","properties":{{"name":"Land"}},"geometry":{geometry}}}"#);
    format!(r#"{{"type":"FeatureCollection","features":[{feature}]}}"#)
}

/// A closed ring: most are islets, and a few are long coasts.
fn ring(rng: &mut Rng) -> String {
    let longest = if rng.u8(..20) == 0 { 3000 } else { 80 };
    let mut positions: Vec<_> = (0..rng.usize(3..longest)).map(|_| position(rng)).collect();
    positions.push(positions[0].clone());
    format!("[{}]", positions.join(","))
}

/// Millionths of a degree, printed with the noise of their binary form.
fn position(rng: &mut Rng) -> String {
    let longitude = f64::from(rng.i32(-141_000_000..-52_000_000)) / 1e6;
    let latitude = f64::from(rng.i32(41_000_000..83_000_000)) / 1e6;
    format!("[{longitude:.15},{latitude:.15}]")
}
