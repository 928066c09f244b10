//! What the shop sells.

/// Each product's name and price.
pub const PRODUCTS: &[(&str, u32)] = &[
    ("Boston fern", 18),
    ("Monstera", 32),
    ("Snake plant", 21),
    ("String of pearls", 16),
    ("Fiddle-leaf fig", 45),
    ("Peace lily", 19),
    ("Maidenhair fern", 17),
    ("Rubber plant", 28),
    ("Jade plant", 14),
    ("Calathea", 26),
    ("Pothos", 12),
    ("Parlour palm", 24),
    ("Staghorn fern", 29),
    ("Aloe", 11),
];
