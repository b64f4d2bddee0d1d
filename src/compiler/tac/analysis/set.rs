//! The textbook's bit vector, without the words that are all zero. So a set takes room for its
//! members only, however many variables or instructions the function has.

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Set {
    /// The number of each word, in order, and its bits.
    words: Vec<(usize, u64)>,
}

impl Set {
    pub fn contains(&self, member: usize) -> bool {
        self.find(member / 64).is_ok_and(|index| self.words[index].1 & bit(member) != 0)
    }

    pub fn insert(&mut self, member: usize) {
        self.add_bits(member / 64, bit(member));
    }

    pub fn remove(&mut self, member: usize) {
        if let Ok(index) = self.find(member / 64) {
            self.words[index].1 &= !bit(member);
            if self.words[index].1 == 0 {
                self.words.remove(index);
            }
        }
    }

    pub fn union(&mut self, other: &Set) {
        for &(word, bits) in &other.words {
            self.add_bits(word, bits);
        }
    }

    pub fn count(&self) -> usize {
        self.words.iter().map(|(_, bits)| bits.count_ones() as usize).sum()
    }

    /// The members, from the smallest up.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.words.iter().flat_map(|&(word, mut bits)| {
            std::iter::from_fn(move || {
                if bits == 0 {
                    return None;
                }
                let member = word * 64 + bits.trailing_zeros() as usize;
                bits &= !bit(member);
                Some(member)
            })
        })
    }

    fn find(&self, word: usize) -> Result<usize, usize> {
        self.words.binary_search_by_key(&word, |&(number, _)| number)
    }

    fn add_bits(&mut self, word: usize, bits: u64) {
        match self.find(word) {
            Ok(index) => self.words[index].1 |= bits,
            Err(index) => self.words.insert(index, (word, bits)),
        }
    }
}

fn bit(member: usize) -> u64 {
    1 << (member % 64)
}
