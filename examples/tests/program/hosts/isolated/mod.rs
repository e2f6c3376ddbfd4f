//! Tests that need root, because each has namespaces of its own for its network, disk or launcher.

mod bad_networks;
mod enclave;
mod full_disk;
mod launchers;
mod network;
