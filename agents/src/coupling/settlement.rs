//! Finding and resolving the conflicts of one step. It makes no calls, and changes nothing shared.

use anyhow::{Error, anyhow, ensure};
use weser_platform::Result;

use super::declare::Access;
use super::policy::allot;
use super::{Claim, Coupling, Resource};

/// What is left of each resource, and who has each serial one.
#[derive(Clone)]
pub(super) struct Stock {
    pub amounts: Vec<f64>,
    pub holders: Vec<Option<usize>>,
}

/// A component that makes this step. Its lists go by its links.
pub(super) struct Stepper {
    pub part: usize,
    pub taken: Vec<f64>,
    /// What resolutions have left it. A share only ever shrinks, so none of them is undone.
    shares: Vec<Option<f64>>,
}

pub(super) struct Settlement<'a> {
    coupling: &'a Coupling,
    stock: &'a Stock,
    /// In an order that is drawn from the seed.
    pub steppers: Vec<Stepper>,
}

/// A stepper's place, and that of one of its links.
type User = (usize, usize);

impl Stock {
    /// What a component is shown, for each of its links.
    pub fn as_seen_by(&self, part: usize, coupling: &Coupling) -> Vec<f64> {
        let seen = |&(resource, access): &(usize, Access)| match access {
            Access::Serial => {
                f64::from(self.holders[resource].is_some_and(|holder| holder != part))
            }
            _ => self.amounts[resource],
        };
        coupling.parts[part].1.resources.iter().map(seen).collect()
    }
}

impl<'a> Settlement<'a> {
    pub fn new(coupling: &'a Coupling, stock: &'a Stock, parts: &[usize]) -> Settlement<'a> {
        let stepper = |&part: &usize| Stepper {
            part,
            taken: Vec::new(),
            shares: vec![None; coupling.parts[part].1.resources.len()],
        };
        Settlement { coupling, stock, steppers: parts.iter().map(stepper).collect() }
    }

    pub fn perceived_by(&self, stepper: usize) -> Vec<f64> {
        let Stepper { part, shares, .. } = &self.steppers[stepper];
        let links = self.stock.as_seen_by(*part, self.coupling).into_iter().zip(shares);
        let perceive =
            |((seen, share), &(_, access)): ((f64, &Option<f64>), &(usize, Access))| match (
                access, *share,
            ) {
                (_, None) => seen,
                (Access::Serial, Some(share)) => 1.0 - share,
                (_, Some(share)) => share.min(seen),
            };
        links.zip(&self.coupling.parts[*part].1.resources).map(perceive).collect()
    }

    /// Resolves each over-use, and gives the steppers that must step again, each with a resource that
    /// it is about.
    pub fn resolve(&mut self) -> Result<Vec<(usize, usize)>> {
        let mut again = Vec::new();
        for resource in 0..self.coupling.resources.len() {
            let (users, access) = (self.users(resource), self.coupling.resources[resource].access);
            self.check_shares(resource, &users)?;
            let shares = match access {
                Access::Serial => self.award(resource, &users)?,
                _ => self.share_out(resource, &users)?,
            };
            for ((stepper, link), share) in shares {
                let Stepper { taken, shares, .. } = &mut self.steppers[stepper];
                shares[link] = Some(share);
                again.extend(
                    (taken[link] > share + access.slack(share)).then_some((stepper, resource)),
                );
            }
        }
        again.sort_unstable();
        again.dedup_by_key(|&mut (stepper, _)| stepper);
        Ok(again)
    }

    /// The stock with all of the steppers' changes, once nothing is left to resolve.
    pub fn outcome(&self) -> Stock {
        let mut stock = self.stock.clone();
        for resource in 0..self.coupling.resources.len() {
            let users = self.users(resource);
            if self.coupling.resources[resource].access == Access::Serial {
                let holder = &mut stock.holders[resource];
                holder.take_if(|holder| {
                    users.iter().any(|user| self.steppers[user.0].part == *holder)
                });
                let user = users.iter().find(|&&user| self.taken(user) > 0.0);
                *holder = holder.or(user.map(|user| self.steppers[user.0].part));
                stock.amounts[resource] = f64::from(holder.is_some());
            } else {
                let taken: f64 = users.iter().map(|&user| self.taken(user)).sum();
                stock.amounts[resource] = (stock.amounts[resource] - taken).max(0.0);
            }
        }
        stock
    }

    /// A component that takes more than it was shown would be rolled back for ever.
    fn check_shares(&self, resource: usize, users: &[User]) -> Result<()> {
        let slack = self.coupling.resources[resource].access.slack(self.stock.amounts[resource]);
        let is_over =
            |&&user: &&User| self.share(user).is_some_and(|it| self.taken(user) > it + slack);
        users.iter().find(is_over).map_or(Ok(()), |&user| Err(self.unsettled(resource, user.0)))
    }

    pub fn unsettled(&self, resource: usize, stepper: usize) -> Error {
        anyhow!(
            "the conflict over `{}` never settles: {} goes on taking more than it is shown to be free",
            self.coupling.resources[resource].name,
            self.coupling.parts[self.steppers[stepper].part].1.part.name
        )
    }

    fn award(&self, resource: usize, users: &[User]) -> Result<Vec<(User, f64)>> {
        let takers: Vec<_> = users.iter().copied().filter(|&user| self.taken(user) > 0.0).collect();
        let winner = match self.stock.holders[resource] {
            Some(holder) => match takers.iter().find(|user| self.steppers[user.0].part != holder) {
                Some(intruder) => return Err(self.unsettled(resource, intruder.0)),
                None => None,
            },
            // Whoever has won it in an earlier round keeps it.
            None => takers.iter().copied().min_by_key(|&user| {
                (self.share(user).is_none(), std::cmp::Reverse(self.claim(user).priority))
            }),
        };
        let shares = takers.iter().map(|&user| (user, f64::from(Some(user) == winner)));
        Ok(shares.filter(|_| takers.len() > 1).collect())
    }

    fn share_out(&self, resource: usize, users: &[User]) -> Result<Vec<(User, f64)>> {
        let total = |users: &[User]| users.iter().map(|&user| self.taken(user)).sum::<f64>();
        let (takers, givers): (Vec<_>, Vec<_>) = users
            .iter()
            .filter(|&&user| self.taken(user) != 0.0)
            .partition(|&&user| self.taken(user) > 0.0);
        let available = self.stock.amounts[resource] - total(&givers);
        let Resource { name, access, policy, .. } = &self.coupling.resources[resource];
        ensure!(
            available <= access.most(),
            "{} would raise `{name}` past {:e}",
            self.names(&givers),
            access.most()
        );
        if total(&takers)
            <= available + access.slack(available.max(1.0) * 2.0 * takers.len() as f64)
        {
            return Ok(Vec::new());
        }
        // Those with a share from an earlier round keep what they use of it, and newcomers get the rest.
        // Only if less has been given back than before is there too little for them.
        let (settled, newcomers): (Vec<_>, Vec<_>) =
            takers.iter().partition(|&&user| self.share(user).is_some());
        let left = available - total(&settled);
        let (rivals, available, empty_handed) = if left >= 0.0 {
            (newcomers, left, Vec::new())
        } else {
            (settled, available, newcomers)
        };
        let claims: Vec<_> = rivals.iter().map(|&user| self.claim(user)).collect();
        let shares = allot(&**policy, available, &claims, *access).map_err(|cause| {
            anyhow!("cannot share out `{name}` among {}: {cause}", self.names(&rivals))
        })?;
        Ok(rivals
            .into_iter()
            .zip(shares)
            .chain(empty_handed.into_iter().map(|user| (user, 0.0)))
            .collect())
    }

    fn users(&self, resource: usize) -> Vec<User> {
        let link = |stepper: &Stepper| {
            self.coupling.parts[stepper.part].1.resources.iter().position(|it| it.0 == resource)
        };
        self.steppers
            .iter()
            .enumerate()
            .filter_map(|(place, stepper)| Some((place, link(stepper)?)))
            .collect()
    }

    fn taken(&self, (stepper, link): User) -> f64 {
        self.steppers[stepper].taken[link]
    }

    fn share(&self, (stepper, link): User) -> Option<f64> {
        self.steppers[stepper].shares[link]
    }

    fn names(&self, users: &[User]) -> String {
        Vec::from_iter(users.iter().map(|&user| self.claim(user).component)).join(", ")
    }

    fn claim(&self, user: User) -> Claim<'a> {
        let part = &self.coupling.parts[self.steppers[user.0].part].1.part;
        Claim { component: &part.name, amount: self.taken(user), priority: part.priority }
    }
}
