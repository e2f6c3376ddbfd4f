//! FIPA's string encoding.

use weser::acl_string::{AclMessage, read};

/// Whatever is read is written so that it reads the same.
pub fn round_trip(bytes: &[u8]) {
    for message in read(bytes).flatten() {
        let written = message.to_string();
        assert_eq!(written.parse::<AclMessage>().as_ref(), Ok(&message), "{written}");
    }
}
