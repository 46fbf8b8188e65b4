//! The table of `--profile`.

use kapsi::Expense;

/// Definitions after so many share the last row.
const MAX_ROWS: usize = 1000;

pub fn table(profile: &[Expense]) -> String {
    let total: u64 = profile.iter().map(|expense| expense.steps).sum();
    let mut rows = vec![["calls", "steps", "share", "nodes", "definition"].map(String::from).to_vec()];
    let mut add_row = |name: String, expenses: &[Expense]| {
        let sum = |part: fn(&Expense) -> u64| expenses.iter().map(part).sum::<u64>();
        let steps = sum(|expense| expense.steps);
        let share = format!("{:.1}%", 100.0 * steps as f64 / total.max(1) as f64);
        let [calls, steps, nodes] = [sum(|expense| expense.calls), steps, sum(|expense| expense.nodes)];
        rows.push(vec![calls.to_string(), steps.to_string(), share, nodes.to_string(), name]);
    };
    let (costliest, others) = profile.split_at(profile.len().min(MAX_ROWS));
    for expense in costliest {
        let place = expense.place.as_ref().map_or(String::new(), |place| format!("  ({place})"));
        add_row(format!("{}{place}", expense.name), std::slice::from_ref(expense));
    }
    if !others.is_empty() {
        add_row(format!("({} others)", others.len()), others);
    }
    crate::table::lines(&rows, |column| column < 4).join("\n")
}
