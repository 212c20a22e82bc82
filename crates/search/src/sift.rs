//! Finds the nodes of a layer that others make needless.

const NONE: u32 = u32::MAX;
/// The golden ratio in 64 bits, which scatters keys well.
const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;

/// By position: that of a node which `beats` it, or its own if none does. Only nodes with the same
/// `key` are compared. A winner may itself be beaten, but never in a circle.
pub(crate) fn sift<T>(
    nodes: &[T],
    key: impl Fn(&T) -> u64,
    beats: impl Fn(&T, &T) -> bool,
) -> Vec<u32> {
    let bits = (2 * nodes.len() + 2).ilog2();
    // The first links start a list for each slot, and the others go on from each node.
    let mut links = vec![NONE; (1 << bits) + nodes.len()];
    let mut winners: Vec<_> = (0..nodes.len() as u32).collect();
    'nodes: for (position, node) in nodes.iter().enumerate() {
        let mut link = (key(node).wrapping_mul(SCATTER) >> (64 - bits)) as usize;
        while links[link] != NONE {
            let other = links[link] as usize;
            let is_alike = key(&nodes[other]) == key(node);
            if is_alike && beats(&nodes[other], node) {
                winners[position] = other as u32;
                continue 'nodes;
            } else if is_alike && beats(node, &nodes[other]) {
                winners[other] = position as u32;
                links[link] = links[(1 << bits) + other];
            } else {
                link = (1 << bits) + other;
            }
        }
        links[link] = position as u32;
    }
    winners
}
