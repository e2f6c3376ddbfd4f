//! Points on the earth or on a plane.

pub(super) const EARTH_RADIUS: f64 = 6_371_009.0;

/// Longitude and latitude, or x and y.
pub(crate) type Point = (f64, f64);

/// Along a great circle, by the haversine formula.
pub(crate) fn metres_between(from: Point, to: Point) -> f64 {
    let haversine = |degrees: f64| {
        let sine = libm::sin(degrees.to_radians() / 2.0);
        sine * sine
    };
    let narrowing = libm::cos(from.1.to_radians()) * libm::cos(to.1.to_radians());
    let angle = haversine(to.1 - from.1) + narrowing * haversine(to.0 - from.0);
    2.0 * EARTH_RADIUS * libm::asin(angle.clamp(0.0, 1.0).sqrt())
}

/// `sqrt` is exact to the bit on every machine, and `hypot` is not.
pub(crate) fn distance_on_plane(from: Point, to: Point) -> f64 {
    let east = to.0 - from.0;
    let north = to.1 - from.1;
    (east * east + north * north).sqrt()
}

/// A longitude, or a difference of two, within 180 degrees of zero.
pub(super) fn wrapped(degrees: f64) -> f64 {
    if degrees.abs() > 180.0 { degrees - 360.0_f64.copysign(degrees) } else { degrees }
}

pub(super) fn is_on_earth((longitude, latitude): Point) -> bool {
    longitude.abs() <= 180.0 && latitude.abs() <= 90.0
}
