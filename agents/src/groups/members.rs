//! How a group holds its members: as a plain set, or as a network.

use weser_platform::Random;

/// A representation of a group's members: a `Vec`, a [`Network`], a [`Grid`](super::Grid), or your own.
pub trait Members: 'static {
    /// One member.
    type Member;
    /// What a member can reach of the others while it acts.
    type Near<'a>;

    /// How many there are.
    fn population(&self) -> usize;

    /// Has each act once: in an order that is drawn from `shuffle`, or without it in the fastest.
    fn each(
        &mut self,
        shuffle: Option<&Random>,
        act: impl FnMut(&mut Self::Member, Self::Near<'_>),
    );
}

/// All members but the one that acts, as they are now.
pub struct Others<'a, M> {
    before: &'a mut [M],
    after: &'a mut [M],
}

/// Members with links between them, which go both ways.
#[derive(Clone, Debug)]
pub struct Network<M> {
    members: Vec<M>,
    links: Vec<Vec<usize>>,
}

/// The members that are linked to the one that acts, as they are now.
pub struct Neighbours<'a, M> {
    others: Others<'a, M>,
    links: &'a [usize],
}

pub(super) fn order(count: usize, shuffle: Option<&Random>) -> Vec<usize> {
    let mut order: Vec<_> = (0..count).collect();
    shuffle.inspect(|random| random.shuffle(&mut order));
    order
}

impl<'a, M> Others<'a, M> {
    fn around(members: &'a mut [M], place: usize) -> (&'a mut M, Others<'a, M>) {
        let (before, rest) = members.split_at_mut(place);
        let (member, after) = rest.split_first_mut().expect("the member is there");
        (member, Others { before, after })
    }

    /// The acting member's own place.
    pub fn own_place(&self) -> usize {
        self.before.len()
    }

    /// The member at a place, unless that is the acting one's or beyond the last.
    pub fn get(&mut self, place: usize) -> Option<&mut M> {
        match place.checked_sub(self.before.len() + 1) {
            Some(later) => self.after.get_mut(later),
            None => self.before.get_mut(place),
        }
    }

    /// Any one of them, if there is one.
    pub fn any(&mut self, random: &Random) -> Option<&mut M> {
        let count = Some(self.before.len() + self.after.len()).filter(|&count| count > 0)?;
        let place = random.below(count);
        self.get(place + usize::from(place >= self.before.len()))
    }

    /// All of them, in order.
    pub fn iter(&mut self) -> impl Iterator<Item = &mut M> {
        self.before.iter_mut().chain(self.after.iter_mut())
    }
}

impl<M: 'static> Members for Vec<M> {
    type Member = M;
    type Near<'a> = Others<'a, M>;

    fn population(&self) -> usize {
        self.len()
    }

    #[inline]
    fn each(&mut self, shuffle: Option<&Random>, mut act: impl FnMut(&mut M, Others<'_, M>)) {
        let count = self.len();
        let act = |place| {
            let (member, others) = Others::around(self, place);
            act(member, others);
        };
        if shuffle.is_some() {
            order(count, shuffle).into_iter().for_each(act)
        } else {
            (0..count).for_each(act)
        }
    }
}

impl<M> Default for Network<M> {
    fn default() -> Network<M> {
        Network { members: Vec::new(), links: Vec::new() }
    }
}

impl<M> Network<M> {
    /// Adds a member with no links, and gives its place.
    pub fn add(&mut self, member: M) -> usize {
        self.members.push(member);
        self.links.push(Vec::new());
        self.members.len() - 1
    }

    /// Links the members at two places, unless they are linked already or are the same.
    ///
    /// # Panics
    /// If either place is beyond the last.
    #[track_caller]
    pub fn link(&mut self, one: usize, other: usize) {
        assert!(
            one.max(other) < self.members.len(),
            "the network has no member {}",
            one.max(other)
        );
        if one != other && !self.links[one].contains(&other) {
            self.links[one].push(other);
            self.links[other].push(one);
        }
    }

    /// Takes a member out, with its links. The last one moves into its place.
    ///
    /// # Panics
    /// If the place is beyond the last.
    #[track_caller]
    pub fn remove(&mut self, place: usize) -> M {
        for neighbour in std::mem::take(&mut self.links[place]) {
            self.links[neighbour].retain(|&it| it != place);
        }
        let last = self.members.len() - 1;
        for neighbour in self.links[last].clone() {
            self.links[neighbour].iter_mut().filter(|it| **it == last).for_each(|it| *it = place);
        }
        self.links.swap_remove(place);
        self.members.swap_remove(place)
    }

    /// By their places.
    pub fn members(&self) -> &[M] {
        &self.members
    }

    /// By their places.
    pub fn members_mut(&mut self) -> &mut [M] {
        &mut self.members
    }

    /// The places of a member's neighbours, in the order of linking.
    pub fn links(&self, place: usize) -> &[usize] {
        &self.links[place]
    }
}

impl<M> Neighbours<'_, M> {
    /// How many there are.
    pub fn count(&self) -> usize {
        self.links.len()
    }

    /// The one that was linked nth, counted from 0.
    pub fn get(&mut self, nth: usize) -> Option<&mut M> {
        self.others.get(*self.links.get(nth)?)
    }

    /// Any one of them, if there is one.
    pub fn any(&mut self, random: &Random) -> Option<&mut M> {
        self.others.get(*random.choose(self.links)?)
    }
}

impl<M: 'static> Members for Network<M> {
    type Member = M;
    type Near<'a> = Neighbours<'a, M>;

    fn population(&self) -> usize {
        self.members.len()
    }

    #[inline]
    fn each(&mut self, shuffle: Option<&Random>, mut act: impl FnMut(&mut M, Neighbours<'_, M>)) {
        let Network { members, links } = self;
        members.each(shuffle, |member, others| {
            act(member, Neighbours { links: &links[others.own_place()], others })
        });
    }
}
