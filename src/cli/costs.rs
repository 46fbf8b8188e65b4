//! The table of `--profile`.

use kapsi::Expense;

/// Definitions after so many share the last row.
const MOST_ROWS: usize = 1000;

pub fn table(profile: &[Expense]) -> String {
    let total: u64 = profile.iter().map(|expense| expense.steps).sum();
    let mut rows = vec![["calls", "steps", "share", "nodes", "definition"].map(String::from)];
    let mut add_row = |name: String, expenses: &[Expense]| {
        let sum = |part: fn(&Expense) -> u64| expenses.iter().map(part).sum::<u64>();
        let steps = sum(|expense| expense.steps);
        let share = format!("{:.1}%", 100.0 * steps as f64 / total.max(1) as f64);
        let [calls, steps, nodes] = [sum(|expense| expense.calls), steps, sum(|expense| expense.nodes)];
        rows.push([calls.to_string(), steps.to_string(), share, nodes.to_string(), name]);
    };
    let (dearest, others) = profile.split_at(profile.len().min(MOST_ROWS));
    for expense in dearest {
        let place = expense.place.as_ref().map_or(String::new(), |place| format!("  ({place})"));
        add_row(format!("{}{place}", expense.name), std::slice::from_ref(expense));
    }
    if !others.is_empty() {
        add_row(format!("({} others)", others.len()), others);
    }
    let [a, b, c, d] = [0, 1, 2, 3].map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let lines = rows.iter().map(|[calls, steps, share, nodes, name]| {
        format!("{calls:>a$}  {steps:>b$}  {share:>c$}  {nodes:>d$}  {name}")
    });
    lines.collect::<Vec<_>>().join("\n")
}
