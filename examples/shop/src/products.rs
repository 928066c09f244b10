//! The shop's products, and their pictures.

use crate::config::Order;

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

/// The products of one page. The first page is 1.
pub fn page_of_products(order: Order, page_size: usize, page: usize) -> Vec<(&'static str, u32)> {
    let mut products = PRODUCTS.to_vec();
    match order {
        Order::Featured => {}
        Order::Name => products.sort_unstable_by_key(|&(name, _)| name),
        Order::Price => products.sort_unstable_by_key(|&(_, price)| price),
    }
    let skipped = (page - 1) * page_size;
    products.into_iter().skip(skipped).take(page_size).collect()
}

/// The SVG path of a product's leaves.
pub fn leaves(name: &str, price: u32) -> &'static str {
    const LEAVES: [&str; 3] = [
        "M50 52C38 40 40 20 50 8c10 12 12 32 0 44Z\
         M47 53C32 52 23 40 22 27c14 2 24 12 25 26Z\
         M53 53c15-1 24-13 25-26-14 2-24 12-25 26Z",
        "M48 53C42 38 43 20 47 7c5 14 6 31 4 46Z\
         M45 53C37 44 33 32 33 19c8 10 13 21 15 34Z\
         M52 53c1-14 6-27 14-37 1 14-3 27-10 37Z",
        "M49 53V30h2v23Z\
         M50 33c-13-3-13-21 0-23 13 2 13 20 0 23Z\
         M48 48c-12 6-25-6-18-16 11-3 19 5 18 16Z\
         M52 48c12 6 25-6 18-16-11-3-19 5-18 16Z",
    ];
    // An arbitrary choice, which is always the same for one product.
    LEAVES[(name.len() + price as usize) % LEAVES.len()]
}

/// The SVG path of the pot below the leaves.
pub const POT: &str = "M36 52h28v6h-2l-3 19H41l-3-19h-2Z";
