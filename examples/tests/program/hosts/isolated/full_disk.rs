//! Results that do not fit on their disk.

use super::enclave::Enclave;
use crate::hosts::site::Site;

#[test]
#[ignore = "needs root"]
fn a_full_disk_fails_the_run_and_leaves_whole_rows() {
    let complete = Site::troubles().reference("steady");
    // The smallest has room for the first `run.json` alone.
    for (size, layout) in [("4k", ""), ("8k", ""), ("400k", ""), ("400k", "--hosts=2")] {
        let enclave = Enclave::new(Site::troubles());
        enclave.run(&format!("mkdir disk; mount -t tmpfs -o size={size} tmpfs disk"));
        let exit = enclave.start(&format!("weser run steady {layout} --out=disk/out")).finish();
        exit.expect(1).saying("ledger.csv: the disk is full");
        enclave.run("cp -r disk/out out");

        let results = enclave.site.results();
        results.assert_broken_off("failed", &complete);
        assert!(results.summary["error"].as_str().unwrap().contains("the disk is full"));
        let rows = results.rows("ledger").len();
        assert_eq!(results.summary["tables"]["ledger"], rows);
        assert_eq!(rows > 0, size == "400k");
    }
}
