//! A table of results that is filled on demand, through a shared reference.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::Result;

pub(super) struct Memo<K, V>(RefCell<BTreeMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(RefCell::default())
    }
}

impl<K: Ord + Clone, V: Clone> Memo<K, V> {
    pub fn get(&self, key: &K, compute: impl FnOnce() -> Result<V>) -> Result<V> {
        if let Some(value) = self.0.borrow().get(key) {
            return Ok(value.clone());
        }
        let value = compute()?;
        self.0.borrow_mut().insert(key.clone(), value.clone());
        Ok(value)
    }
}
