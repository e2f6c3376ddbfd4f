//! From a run's token to TLS configurations in which both ends prove that they know it.
//!
//! The token yields an Ed25519 key, which is the only certificate authority that anybody trusts.
//! Each process signs a fresh certificate with it, and rustls's stock verifiers do the rest. So a
//! stranger is turned away inside the handshake. A short token could be guessed offline from one
//! handshake, hence the minimum length.

use std::error::Error;
use std::sync::Arc;

use quinn::crypto::rustls::{QuicClientConfig, QuicServerConfig};
use quinn::rustls::pki_types::{CertificateDer, PrivateKeyDer, PrivatePkcs8KeyDer};
use quinn::rustls::{self, RootCertStore};
use rcgen::{
    BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair, PKCS_ED25519,
};
use ring::hkdf;
use ring::rand::{SecureRandom, SystemRandom};

use super::NetError;

/// The name in every certificate. Membership of the run is what is proved, not a host's name.
pub(super) const SERVER_NAME: &str = "weser";
const SHORTEST_TOKEN: usize = 32;
/// The PKCS#8 encoding of an Ed25519 key, up to its 32-byte seed (RFC 8410).
const PKCS8_PREFIX: [u8; 16] =
    [0x30, 0x2e, 2, 1, 0, 0x30, 5, 6, 3, 0x2b, 0x65, 0x70, 4, 0x22, 4, 0x20];

/// A run's secret. It has neither `Debug` nor `Display`, so that it cannot reach a log.
#[derive(Clone)]
pub struct Token(String);

pub(super) struct Credentials {
    pub client: Arc<QuicClientConfig>,
    pub server: Arc<QuicServerConfig>,
}

impl Token {
    /// Takes any text of 32 characters or more.
    pub fn new(text: &str) -> Result<Token, NetError> {
        match text.chars().count() {
            SHORTEST_TOKEN.. => Ok(Token(text.to_owned())),
            length => Err(NetError::Usage(format!(
                "the token has {length} characters and needs {SHORTEST_TOKEN} or more"
            ))),
        }
    }

    /// A new token of 256 random bits.
    pub fn generate() -> Token {
        Token(random_bytes::<32>().iter().map(|byte| format!("{byte:02x}")).collect())
    }

    /// The secret itself, to hand to a host.
    pub fn reveal(&self) -> &str {
        &self.0
    }

    pub(super) fn credentials(&self) -> Result<Credentials, NetError> {
        self.derive().map_err(|error| NetError::Broken(format!("cannot set up TLS: {error}")))
    }

    fn derive(&self) -> Result<Credentials, Box<dyn Error>> {
        let (certificate, key) = self.identity()?;
        let (chain, key) = (|| vec![certificate.clone()], || key.clone_key());
        let mut roots = RootCertStore::empty();
        roots.add(self.authority()?.der().clone())?;
        let roots = Arc::new(roots);

        let provider = provider();
        let verifier = rustls::server::WebPkiClientVerifier::builder_with_provider(
            roots.clone(),
            provider.clone(),
        );
        let mut server = rustls::ServerConfig::builder_with_provider(provider.clone())
            .with_protocol_versions(&[&rustls::version::TLS13])?
            .with_client_cert_verifier(verifier.build()?)
            .with_single_cert(chain(), key())?;
        server.send_tls13_tickets = 0;
        let client = rustls::ClientConfig::builder_with_provider(provider)
            .with_protocol_versions(&[&rustls::version::TLS13])?
            .with_root_certificates(roots)
            .with_client_auth_cert(chain(), key())?;
        Ok(Credentials {
            client: Arc::new(client.try_into()?),
            server: Arc::new(server.try_into()?),
        })
    }

    /// A fresh key, and a certificate for it.
    pub(super) fn identity(
        &self,
    ) -> Result<(CertificateDer<'static>, PrivateKeyDer<'static>), Box<dyn Error>> {
        let key = KeyPair::generate_for(&PKCS_ED25519)?;
        let certificate = CertificateParams::new([SERVER_NAME.to_owned()])?
            .signed_by(&key, &*self.authority()?)?;
        Ok((certificate.der().clone(), PrivatePkcs8KeyDer::from(key.serialize_der()).into()))
    }

    pub(super) fn authority(&self) -> Result<CertifiedIssuer<'static, KeyPair>, Box<dyn Error>> {
        let mut seed = [0; 32];
        hkdf::Salt::new(hkdf::HKDF_SHA256, b"weser run token")
            .extract(self.0.as_bytes())
            .expand(&[b"certificate authority"], hkdf::HKDF_SHA256)
            .and_then(|output| output.fill(&mut seed))
            .map_err(|_| "key derivation failed")?;
        let der = PrivatePkcs8KeyDer::from([&PKCS8_PREFIX[..], &seed].concat());
        let key = KeyPair::from_pkcs8_der_and_sign_algo(&der, &PKCS_ED25519)?;
        let mut params = CertificateParams::default();
        params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
        params.distinguished_name.push(DnType::CommonName, "weser run");
        Ok(CertifiedIssuer::self_signed(params, key)?)
    }
}

pub(super) fn provider() -> Arc<rustls::crypto::CryptoProvider> {
    // rustls deprecates ring only for its lack of post-quantum key exchange. It needs nothing but a
    // C compiler to build, which matters more for links that last one run.
    #[allow(deprecated)]
    Arc::new(rustls::crypto::ring::default_provider())
}

pub(super) fn random_bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    SystemRandom::new().fill(&mut bytes).expect("the operating system gives random bytes");
    bytes
}
