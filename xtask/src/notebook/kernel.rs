//! Runs notebooks in the real kernel, and holds their outputs against the page's.

use std::fs;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use xtask_setup::jupyter::Jupyter;
use xtask_setup::process::{gather, report};

use super::Home;
use crate::book::Book;
use crate::files::write;
use crate::output::Output;
use crate::run::Run;

/// Runs a fresh copy of each notebook from top to bottom, and leaves its outputs in `target/notebooks`.
pub fn verify(book: &Book, runs: &[Run]) -> Result<()> {
    if let [run] = runs {
        ensure!(super::exists(run), "{} has no notebook", run.chapter.path);
    }
    let jupyter = Jupyter::install("nbclient")?;
    let verify = |run: &Run| {
        let (name, started) = (&run.chapter.name, Instant::now());
        let path = book.root.join(format!("target/notebooks/{name}.ipynb"));
        // It runs beside the reader's copy, so that relative paths lead to the same files.
        let beside = book.root.join(format!("notebooks/.checking-{name}.ipynb"));
        write(&beside, super::of(run, Home::Checkout)?)?;
        eprintln!("Running the notebook of {name}.");
        let executed = jupyter.execute(&beside);
        write(&path, fs::read(&beside)?)?;
        fs::remove_file(&beside)?;
        executed.with_context(|| run.chapter.path.clone())?;
        compare(run, &serde_json::from_slice(&fs::read(&path)?)?)?;
        eprintln!("The notebook of {name} shows what its page does ({:.0?}).", started.elapsed());
        Ok(())
    };
    gather(runs.iter().filter(|run| super::exists(run)).map(verify).collect()).map(drop)
}

fn compare(run: &Run, notebook: &Value) -> Result<()> {
    let mut problems = Vec::new();
    for cell in notebook["cells"].as_array().context("the notebook has no cells")? {
        let (shown, errors) = outputs(cell);
        let step = cell["metadata"]["step"].as_u64().map(|step| step as usize);
        let line = step.map_or(1, |step| run.chapter.steps[step].line);
        let page = step.map(|step| run.outputs[step].for_notebook());
        if step.is_some_and(|step| !run.chapter.runs(step)) {
            eprintln!("{}", run.chapter.at(line, "skipped, as its series on loan is not here"));
        } else if !errors.is_empty() {
            problems.push(run.chapter.at(line, format!("in the notebook this fails:\n{errors}")));
        } else if page.is_some_and(|page| page != shown) {
            let text = format!("{}{}", shown.printed, shown.plain.unwrap_or_default());
            problems
                .push(run.chapter.at(line, format!("the notebook shows something else:\n{text}")));
        }
    }
    // One failed cell takes the later ones with it.
    problems.truncate(3);
    report(problems)
}

/// What a cell showed, and its errors. A failing `?` raises none, and only writes to standard error.
fn outputs(cell: &Value) -> (Output, String) {
    let (mut shown, mut errors) = (Output::default(), String::new());
    for output in cell["outputs"].as_array().into_iter().flatten() {
        match (output["output_type"].as_str(), output["name"].as_str()) {
            (Some("stream"), Some("stdout")) => shown.printed += &text(&output["text"]),
            (Some("stream"), _) => {
                let stderr = text(&output["text"]);
                let lines = stderr.split_inclusive('\n');
                errors.extend(lines.filter(|line| !line.trim_start().starts_with("Compiling ")));
            }
            (Some("error"), _) => errors += &format!("{}\n", text(&output["evalue"])),
            _ => {
                for (media_type, content) in output["data"].as_object().into_iter().flatten() {
                    shown.set(media_type, &text(content));
                }
            }
        }
    }
    shown.printed.truncate(shown.printed.trim_end().len());
    shown.plain = shown.plain.filter(|plain| plain != "()");
    (shown, errors.trim().to_owned())
}

/// Notebooks hold text as one string or as a list of lines.
fn text(value: &Value) -> String {
    match value {
        Value::Array(lines) => lines.iter().map(text).collect(),
        _ => value.as_str().unwrap_or_default().to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::outputs;

    #[test]
    fn a_failed_question_mark_is_an_error_and_progress_is_not() {
        let stderr = ["   Compiling tszoo\n", "there is no model\n"];
        let cell =
            json!({ "outputs": [{ "output_type": "stream", "name": "stderr", "text": stderr }] });
        assert_eq!(outputs(&cell).1, "there is no model");
    }
}
