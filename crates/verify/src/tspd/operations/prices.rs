//! What the prices of one stage pay for each part of an operation.

use itertools::iproduct;

use crate::rejection::require;
use crate::tree::Row;
use crate::tspd::Setting;
use crate::{Count, Cut, Rejection, Stage};

/// A cut with its price.
pub(super) struct PricedCut {
    pub price: i64,
    pub witness: usize,
    /// By location.
    pub is_inside: Vec<bool>,
    pub remembers: Vec<bool>,
}

pub(super) struct Prices<'a> {
    pub setting: &'a Setting<'a>,
    /// They pay at least this for a whole tour.
    pub paid: i128,
    /// The least reduced cost of a drive, or zero.
    pub worst_drive: i64,
    /// By location: the drives from there that the rows allow, the cheapest first. Each has its
    /// reduced cost, raised to zero, and its head.
    pub drives: Vec<Vec<(i64, usize)>>,
    /// The dearest first.
    pub cuts: Vec<PricedCut>,
    /// By location: whether the rows keep the truck from stopping there.
    is_flown: Vec<bool>,
    degrees: Vec<i64>,
    /// Each with what one more of its count earns, or `None` if its count has to be zero.
    rows: Vec<(&'a Count, Option<i64>)>,
}

impl<'a> Prices<'a> {
    /// The cuts and the `rows` must have been checked.
    pub fn of(
        setting: &'a Setting,
        (stage, rows): (&Stage, &[Row<'a>]),
    ) -> Result<Self, Rejection> {
        let (certificate, size) = (setting.certificate, setting.customers + 1);
        let marks = |locations: &[usize]| {
            let mut marks = vec![false; size];
            locations.iter().for_each(|&location| marks[location] = true);
            marks
        };
        let mut cuts = Vec::new();
        for (cut, price) in certificate.priced_cuts((stage, rows), setting.customers)? {
            let Cut::Subtour { set, witness, memory } = cut else { continue };
            cuts.push(PricedCut {
                price,
                witness: *witness,
                is_inside: marks(set),
                remembers: marks(memory),
            });
        }
        cuts.sort_by_key(|cut| -cut.price);

        // A customer has two drives or a flight. With revisits it may have more, and the depot any
        // number. Without, the depot has two or none.
        let degrees: Vec<_> =
            [stage.route_price].into_iter().chain(stage.customer_prices.iter().copied()).collect();
        let has_right_signs = match setting.instance.rules().allows_revisits() {
            true => degrees[0] == 0 && degrees.iter().all(|&price| price >= 0),
            false => degrees[0] <= 0,
        };
        require(has_right_signs, "the price of a location has the wrong sign")?;
        let twice = degrees.iter().chain(cuts.iter().map(|cut| &cut.price));
        let mut paid: i128 = twice.map(|&price| 2 * i128::from(price)).sum();

        let (mut is_flown, mut priced_rows) = (vec![false; size], Vec::new());
        let branch_prices = stage.branch_prices.iter().chain(std::iter::repeat(&0));
        for (&Row { count, sign, limit }, price) in rows.iter().zip(branch_prices) {
            paid += i128::from(sign * limit) * i128::from(*price);
            priced_rows.push((count, (sign > 0 || limit > 0).then_some(sign * price)));
            if let Count::Flights(customer) = *count {
                is_flown[customer] |= sign > 0 && limit > 0;
            }
        }
        let drives = vec![Vec::new(); size];
        let mut prices = Self {
            setting,
            paid,
            worst_drive: 0,
            drives,
            cuts,
            is_flown,
            degrees,
            rows: priced_rows,
        };
        for from in 0..size {
            (setting.goes_on)()?;
            prices.price_drives(from)?;
        }
        for (from, to) in iproduct!(0..size, 0..size) {
            certificate.scaled(setting.instance.fly(from, to))?;
        }
        Ok(prices)
    }

    fn price_drives(&mut self, from: usize) -> Result<(), Rejection> {
        let mut earned: Vec<_> =
            self.degrees.iter().map(|price| price + self.degrees[from]).collect();
        for PricedCut { price, is_inside, .. } in &self.cuts {
            for (earned, &head) in earned.iter_mut().zip(is_inside) {
                *earned += if head == is_inside[from] { 0 } else { *price };
            }
        }
        for (to, earned) in earned.into_iter().enumerate() {
            let time = self.setting.certificate.scaled(self.setting.drives[from][to])?;
            let of_rows = self.of_rows(|count| match count {
                Count::Drives(ends) => *ends == [from, to] || *ends == [to, from],
                Count::Border(set) => set.contains(&from) != set.contains(&to),
                _ => false,
            });
            if let Some(of_rows) =
                of_rows.filter(|_| from != to && !self.is_flown[from] && !self.is_flown[to])
            {
                self.worst_drive = self.worst_drive.min(time - earned - of_rows);
                self.drives[from].push(((time - earned - of_rows).max(0), to));
            }
        }
        self.drives[from].sort_unstable();
        Ok(())
    }

    /// What the rows pay for something that some of them `count`, unless they rule it out.
    fn of_rows(&self, counts: impl Fn(&Count) -> bool) -> Option<i64> {
        self.rows.iter().filter(|(count, _)| counts(count)).map(|&(_, price)| price).sum()
    }

    /// What a flight to `customer` earns wherever its ends are, unless it is ruled out.
    pub fn of_flight(&self, customer: usize) -> Option<i64> {
        let of_rows = self.of_rows(|count| *count == Count::Flights(customer))?;
        self.setting
            .instance
            .allows_drone_at(customer)
            .then(|| 2 * self.degrees[customer] + of_rows)
    }

    /// What a leg between `customer` and `end` earns from the rows, unless it is ruled out.
    pub fn of_leg(&self, customer: usize, end: usize) -> Option<i64> {
        let counts = |count: &Count| {
            *count == Count::Legs([customer, end]) || *count == Count::Meetings(end)
        };
        self.of_rows(counts).filter(|_| end != customer && !self.is_flown[end])
    }
}
