//! Instance numbers: usually small and dense, but a file may use any.

use std::collections::HashMap;

const ABSENT: u32 = u32::MAX;

/// Finds a record by its instance number.
pub(super) struct IdTable {
    dense: Vec<u32>,
    /// The length that `dense` may grow to.
    most: usize,
    sparse: HashMap<u64, u32>,
}

impl IdTable {
    /// Small ids get four bytes each, up to half the size of the file.
    pub fn new(file_bytes: usize) -> Self {
        Self { dense: Vec::with_capacity(file_bytes / 32), most: file_bytes / 8 + 1024, sparse: HashMap::new() }
    }

    /// Keeps the first record of each id, and returns it when given a second.
    #[inline]
    pub fn insert(&mut self, id: u64, record: u32) -> Option<u32> {
        let slot = match usize::try_from(id).ok().and_then(|id| self.dense.get_mut(id)) {
            Some(slot) => slot,
            None => self.slot_beyond(id),
        };
        if *slot != ABSENT {
            return Some(*slot);
        }
        *slot = record;
        None
    }

    #[cold]
    fn slot_beyond(&mut self, id: u64) -> &mut u32 {
        let Some(id) = usize::try_from(id).ok().filter(|&id| id < self.most) else {
            return self.sparse.entry(id).or_insert(ABSENT);
        };
        self.dense.resize(self.most.min(id + 1024), ABSENT);
        &mut self.dense[id]
    }

    #[inline]
    pub fn get(&self, id: u64) -> Option<u32> {
        match usize::try_from(id).ok().and_then(|id| self.dense.get(id)) {
            Some(&record) => (record != ABSENT).then_some(record),
            None => self.sparse.get(&id).copied(),
        }
    }
}

/// A set of instance numbers.
pub(super) struct IdSet {
    bits: Vec<u64>,
    most_words: usize,
    large: Vec<u64>,
}

impl IdSet {
    /// Ids below the file's length get one bit each.
    pub fn new(file_bytes: usize) -> Self {
        Self { bits: Vec::new(), most_words: file_bytes / 64 + 1, large: Vec::new() }
    }

    #[inline(always)]
    pub fn insert(&mut self, id: u64) {
        match usize::try_from(id / 64).ok().and_then(|word| self.bits.get_mut(word)) {
            Some(word) => *word |= 1 << (id % 64),
            None => self.insert_beyond(id),
        }
    }

    #[cold]
    fn insert_beyond(&mut self, id: u64) {
        match usize::try_from(id / 64).ok().filter(|&word| word < self.most_words) {
            Some(word) => {
                self.bits.resize(self.most_words.min(2 * word + 1), 0);
                self.bits[word] |= 1 << (id % 64);
            }
            None => self.large.push(id),
        }
    }

    pub fn all(&self, mut test: impl FnMut(u64) -> bool) -> bool {
        for (word, mut bits) in (0u64..).zip(self.bits.iter().copied()) {
            while bits != 0 {
                if !test(word * 64 + u64::from(bits.trailing_zeros())) {
                    return false;
                }
                bits &= bits - 1;
            }
        }
        self.large.iter().all(|&id| test(id))
    }
}
