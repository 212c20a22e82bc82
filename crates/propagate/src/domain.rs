//! What is known of the variables.

/// A position in the domains that a filter is given.
pub type Variable = usize;

/// What a filter can deduce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// The variable has at least this value.
    AtLeast(Variable, i64),
    /// It has at most this value.
    AtMost(Variable, i64),
    /// It does not have this value.
    Differs(Variable, i64),
}

impl Fact {
    /// The one that it is about.
    pub fn variable(self) -> Variable {
        let (Self::AtLeast(variable, _) | Self::AtMost(variable, _) | Self::Differs(variable, _)) =
            self;
        variable
    }

    /// Removes the values that contradict it.
    pub fn impose(self, domains: &mut [Domain]) {
        let domain = &mut domains[self.variable()];
        match self {
            Self::AtLeast(_, min) => domain.min = domain.min.max(min),
            Self::AtMost(_, max) => domain.max = domain.max.min(max),
            Self::Differs(_, value) => {
                if let Err(position) = domain.holes.binary_search(&value) {
                    domain.holes.insert(position, value);
                }
            }
        }
        domain.trim();
    }

    /// Removes the values that agree with it.
    pub fn deny(self, domains: &mut [Domain]) {
        match self {
            Self::AtLeast(variable, min) => Self::AtMost(variable, min - 1).impose(domains),
            Self::AtMost(variable, max) => Self::AtLeast(variable, max + 1).impose(domains),
            Self::Differs(variable, value) => {
                Self::AtLeast(variable, value).impose(domains);
                Self::AtMost(variable, value).impose(domains);
            }
        }
    }
}

/// The values that a variable may still take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Domain {
    /// The least.
    pub min: i64,
    /// The greatest.
    pub max: i64,
    /// Those in between that it lacks, in order.
    pub holes: Vec<i64>,
}

impl Domain {
    /// One without holes.
    pub fn new(min: i64, max: i64) -> Self {
        Self { min, max, holes: Vec::new() }
    }

    /// Whether no value is left.
    pub fn is_empty(&self) -> bool {
        self.min > self.max
    }

    /// Whether `value` is left.
    pub fn has(&self, value: i64) -> bool {
        (self.min..=self.max).contains(&value) && self.holes.binary_search(&value).is_err()
    }

    /// In order.
    pub fn values(&self) -> impl Iterator<Item = i64> {
        (self.min..=self.max).filter(|&value| self.has(value))
    }

    fn trim(&mut self) {
        while !self.is_empty() && !self.has(self.min) {
            self.min += 1;
        }
        while !self.is_empty() && !self.has(self.max) {
            self.max -= 1;
        }
        self.holes.retain(|hole| (self.min..self.max).contains(hole));
    }
}
