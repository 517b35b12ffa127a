//! Names that put one model around another.

use super::Catalog;
use super::family::{Built, built};
use super::name::head;
use crate::Result;
use crate::ensemble::{Bootstrap, Conformal};
use crate::models::{Decomposed, Model, Transformed};
use crate::series::BoxCox;

/// A longer name could nest wrappers until the stack ran out.
const LONGEST_NAME: usize = 1000;

/// The model, if a plain name is that of a wrapper. The outermost is printed last, and STL first.
pub(super) fn around(text: &str, catalog: &Catalog) -> Built {
    // Intervals around intervals mean nothing, and multiply the work.
    let intervals = text.matches(",bootstrap").chain(text.matches(",conformal")).count();
    if text.len() > LONGEST_NAME || intervals > 1 {
        return None;
    }
    let wrap = |inner: &str, wrapper: &dyn Fn(Box<dyn Model>) -> Built| match catalog.model(inner) {
        Ok(inner) => wrapper(inner),
        Err(error) => Some(Err(error)),
    };
    if let Some((inner, power)) = transformation(text) {
        return wrap(inner, &|inner| match power.clone() {
            Some(Ok(power)) => built(Transformed::new(inner, power)),
            Some(Err(error)) => Some(Err(error)),
            None => built(Transformed::auto(inner)),
        });
    }
    if let Some(inner) = text.strip_suffix(",bootstrap") {
        return wrap(inner, &|inner| built(Bootstrap::new(inner)));
    }
    if let Some(inner) = text.strip_suffix(",refitted").unwrap_or(text).strip_suffix(",conformal") {
        return wrap(inner, &|inner| built(Conformal::new(inner).refit()));
    }
    if let Some(inner) = text.strip_suffix(",parameteruncertainty") {
        return Some(Catalog { is_uncertain: true, ..catalog.clone() }.model(inner));
    }
    let typed = text.strip_prefix("stl(").and_then(|rest| rest.strip_suffix(')'));
    let inner = typed.or(text.strip_prefix("stl+")).or(text.strip_prefix("mstl+"));
    let inner = inner.filter(|inner| !inner.starts_with("stl") && catalog.holidays.is_none())?;
    wrap(inner, &|inner| built(Decomposed::new(inner)))
}

/// The name inside a transformation, and its power unless that is to be chosen.
fn transformation(text: &str) -> Option<(&str, Option<Result<BoxCox>>)> {
    if let Some(inner) = text.strip_suffix("onlogs") {
        // The last of the members that `auto` lists is often on logs itself.
        let ends_list = head(text) == "auto" && text.contains("):");
        let is_member =
            ends_list && !inner.ends_with(",bootstrap") && !inner.ends_with(",conformal");
        return (!is_member).then_some((inner, Some(Ok(BoxCox::LOG))));
    }
    if let Some(inner) = text.strip_suffix(",automaticλ") {
        return Some((inner, None));
    }
    let (inner, lambda) = text.rsplit_once(",λ=")?;
    Some((inner, Some(BoxCox::new(lambda.parse().ok()?))))
}
