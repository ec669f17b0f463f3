//! The real binary on real folders. These are one test program, because each program has to be linked.

mod books;
mod odd_lines;
mod oracle;
#[path = "../support/postgres_server.rs"]
mod postgres_server;
mod site;

mod answers;
mod audiences;
mod bookkeeping;
mod browser;
mod changes;
mod changes_interleaved;
mod clerk;
mod commands;
#[cfg(debug_assertions)]
mod crashes;
mod cxml_posts;
mod damage;
mod desk;
mod desk_in_browser;
mod edi;
mod erasure;
mod failover;
mod formats;
mod guides;
mod intake;
mod languages;
mod layers;
mod lookalikes;
mod machine;
mod mail;
mod manual;
mod meanings;
mod mounts;
mod moves;
mod openapi;
mod outages;
mod outbound;
mod packing;
mod partners;
mod postgres;
mod postgres_links;
mod receipts;
mod renames;
mod restores;
#[cfg(debug_assertions)]
mod restores_interleaved;
mod search;
mod senders;
mod service;
mod shares;
mod shipments;
mod short_day;
mod slips;
mod stages;
mod tables;
mod upgrade;
mod users;
mod web;
mod whole_order;
mod wording;
mod workers;
