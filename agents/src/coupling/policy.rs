//! Sharing out a resource of which too much was taken.

use super::declare::Access;

/// How to share out. A function with the arguments of [`share`](Policy::share) is one.
pub trait Policy: Send + Sync + 'static {
    /// A share for each claim, together no more than is `available`. The claims come in an order that is
    /// drawn from the seed. A share beyond its claim is cut, and those of a resource in whole numbers
    /// are rounded so that their sum stays.
    fn share(&self, available: f64, claims: &[Claim<'_>]) -> Vec<f64>;
}

/// What a component took in the step that over-used a resource.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Claim<'a> {
    /// Its name.
    pub component: &'a str,
    /// In the resource's unit, and above 0.
    pub amount: f64,
    /// The component's, where the higher comes first.
    pub priority: i32,
}

/// The same for all. What a small claim leaves goes to the others.
#[derive(Clone, Copy, Debug)]
pub struct Equal;

impl Policy for Equal {
    fn share(&self, mut available: f64, claims: &[Claim<'_>]) -> Vec<f64> {
        let (mut shares, mut order) =
            (vec![0.0; claims.len()], (0..claims.len()).collect::<Vec<_>>());
        order.sort_by(|&one, &other| claims[one].amount.total_cmp(&claims[other].amount));
        for (served, claim) in order.into_iter().enumerate() {
            shares[claim] = claims[claim].amount.min(available / (claims.len() - served) as f64);
            available -= shares[claim];
        }
        shares
    }
}

/// In the proportions of the claims.
#[derive(Clone, Copy, Debug)]
pub struct Proportional;

impl Policy for Proportional {
    fn share(&self, available: f64, claims: &[Claim<'_>]) -> Vec<f64> {
        let total: f64 = claims.iter().map(|claim| claim.amount).sum();
        claims.iter().map(|claim| available * (claim.amount / total)).collect()
    }
}

/// Each claim in full, from the highest priority down, until nothing is left.
#[derive(Clone, Copy, Debug)]
pub struct Priority;

impl Policy for Priority {
    fn share(&self, mut available: f64, claims: &[Claim<'_>]) -> Vec<f64> {
        let (mut shares, mut order) =
            (vec![0.0; claims.len()], (0..claims.len()).collect::<Vec<_>>());
        order.sort_by_key(|&claim| std::cmp::Reverse(claims[claim].priority));
        for claim in order {
            shares[claim] = claims[claim].amount.min(available);
            available -= shares[claim];
        }
        shares
    }
}

impl<F: Fn(f64, &[Claim<'_>]) -> Vec<f64> + Send + Sync + 'static> Policy for F {
    fn share(&self, available: f64, claims: &[Claim<'_>]) -> Vec<f64> {
        self(available, claims)
    }
}

/// A policy's shares, checked, cut to the claims and, for whole numbers, rounded by largest remainder.
pub(super) fn allot(
    policy: &dyn Policy,
    available: f64,
    claims: &[Claim<'_>],
    access: Access,
) -> Result<Vec<f64>, String> {
    let mut shares = policy.share(available, claims);
    let total: f64 = shares.iter().sum();
    if shares.len() != claims.len() {
        return Err(format!("its policy gave {} shares for {} claims", shares.len(), claims.len()));
    } else if let Some(share) = shares.iter().find(|share| !(0.0..f64::INFINITY).contains(*share)) {
        return Err(format!("its policy gave a share of {share}"));
    } else if total > available + access.slack(available) {
        return Err(format!("its policy gave out {total}, but there is only {available}"));
    }
    shares.iter_mut().zip(claims).for_each(|(share, claim)| *share = share.min(claim.amount));
    if access == Access::Whole {
        let total = (shares.iter().sum::<f64>() + access.slack(available)).floor().min(available);
        let mut order: Vec<_> = (0..shares.len()).collect();
        // Remainders that differ by rounding alone are ties, which the order of the claims settles.
        order.sort_by_key(|&claim| std::cmp::Reverse((shares[claim].fract() * 1e9).round() as u64));
        shares.iter_mut().for_each(|share| *share = share.floor());
        let left = (total - shares.iter().sum::<f64>()) as usize;
        order.into_iter().take(left).for_each(|claim| shares[claim] += 1.0);
    }
    Ok(shares)
}
