//! Finding the name that a mistyped one was meant to be.

/// Whether errors and warnings suggest names. A release build for a browser saves that code, unless
/// it has the inspector.
pub(crate) const LOOKS_FOR_TYPOS: bool = cfg!(any(
    not(target_family = "wasm"),
    debug_assertions,
    feature = "inspector"
));

/// The cost of a letter that is missing, is too many, or has swapped places with its neighbour.
const SLIP: usize = 2;
/// A wrong letter costs more, since two of them often make another word: `dbHost` and `dbPort`.
const WRONG_LETTER: usize = 3;

/// The candidate that `name` is most likely a typo of, if there is one.
///
/// Case and the separators `_`, `-` and `.` do not count. A name may have one mistake, and from
/// eight letters on two. Names that differ only in their digits, such as `host1` and `host2`, are
/// taken to be different on purpose.
///
/// ```
/// use milieu::spelling::nearest;
///
/// assert_eq!(nearest("pagSize", ["shopName", "pageSize"]), Some("pageSize"));
/// assert_eq!(nearest("API_URL", ["api.url"]), Some("api.url"));
/// assert_eq!(nearest("dbHost", ["dbPort"]), None);
/// ```
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = letters_of(name);
    let mut best: Option<(usize, &str)> = None;
    for candidate in candidates {
        if let Some(cost) = cost_as_typo(&name, &letters_of(candidate))
            && best.is_none_or(|(lowest, _)| cost < lowest)
        {
            best = Some((cost, candidate));
        }
    }
    best.map(|(_, candidate)| candidate)
}

/// A name without its case and without any separator, which is looser than [`fold`](super::fold).
pub(crate) fn letters_of(name: &str) -> Vec<char> {
    name.chars()
        .filter(|character| !matches!(character, '_' | '-' | '.'))
        .map(|character| character.to_ascii_lowercase())
        .collect()
}

/// `None` if the names differ too much for a typo.
fn cost_as_typo(a: &[char], b: &[char]) -> Option<usize> {
    if a == b {
        return Some(0);
    }
    let allowance = match a.len().max(b.len()) {
        0..=2 => return None,
        3..=7 => WRONG_LETTER,
        _ => WRONG_LETTER + SLIP,
    };
    let is_no_digit = |character: &&char| !character.is_ascii_digit();
    if a.iter()
        .filter(is_no_digit)
        .eq(b.iter().filter(is_no_digit))
    {
        return None;
    }
    lowest_cost(a, b, allowance)
}

/// The lowest cost of the mistakes that turn `a` into `b`, if it is within the `allowance`.
fn lowest_cost(a: &[char], b: &[char], allowance: usize) -> Option<usize> {
    let common = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[common..], &b[common..]);
    if a.is_empty() && b.is_empty() {
        return Some(0);
    }
    // Each mistake, with the letters of `a` and of `b` that it accounts for.
    let mut mistakes = vec![(SLIP, 1, 0), (SLIP, 0, 1), (WRONG_LETTER, 1, 1)];
    if let ([a1, a2, ..], [b1, b2, ..]) = (a, b)
        && (a1, a2) == (b2, b1)
    {
        mistakes.push((SLIP, 2, 2));
    }
    let total_cost = |(cost, in_a, in_b): (usize, usize, usize)| {
        let rest = lowest_cost(a.get(in_a..)?, b.get(in_b..)?, allowance.checked_sub(cost)?)?;
        Some(cost + rest)
    };
    mistakes.into_iter().filter_map(total_cost).min()
}
