//! A configuration of 1,000 values: ten sections of a hundred.

#![allow(missing_docs, reason = "the fields have no meaning")]

use milieu::{Configuration, Field, Value, json};
use serde::Deserialize;

pub const SECTIONS: usize = 10;

macro_rules! define {
    (sections: $($section:ident)+; keys: $($key:ident)+) => {
        #[derive(Configuration, Debug, Deserialize)]
        pub struct Large {
            $(pub $section: Section,)+
        }

        #[derive(Configuration, Debug, Deserialize)]
        pub struct Section {
            $(pub $key: u32,)+
        }

        /// Each section's fields in turn.
        pub fn all_fields() -> Vec<Field<u32>> {
            let sections = [$(Large::fields().$section()),+];
            sections.iter().flat_map(|section| [$(section.$key()),+]).collect()
        }

        /// Every field, set to `value`.
        pub fn all_values(value: u32) -> Value {
            let keys = [$(stringify!($key)),+];
            let section: Value = keys.into_iter().map(|key| (key, value)).collect();
            json!({ $(stringify!($section): section),+ })
        }
    };
}

define! {
    sections: section0 section1 section2 section3 section4 section5 section6 section7 section8
        section9;
    keys:
        key0 key1 key2 key3 key4 key5 key6 key7 key8 key9 key10 key11 key12 key13 key14 key15
        key16 key17 key18 key19 key20 key21 key22 key23 key24 key25 key26 key27 key28 key29 key30
        key31 key32 key33 key34 key35 key36 key37 key38 key39 key40 key41 key42 key43 key44 key45
        key46 key47 key48 key49 key50 key51 key52 key53 key54 key55 key56 key57 key58 key59 key60
        key61 key62 key63 key64 key65 key66 key67 key68 key69 key70 key71 key72 key73 key74 key75
        key76 key77 key78 key79 key80 key81 key82 key83 key84 key85 key86 key87 key88 key89 key90
        key91 key92 key93 key94 key95 key96 key97 key98 key99
}
