//! What the catalog declares of each family is true, and printed names lead back to their models.

use tszoo::catalog::{self, Catalog, Family};
use tszoo::prelude::*;

fn families() -> impl Iterator<Item = &'static Family> {
    catalog::families().iter().filter(|family| family.is_available() && !family.needs_weights())
}

fn forms(family: &Family) -> impl Iterator<Item = &'static str> {
    family.examples().iter().copied().chain([family.name()])
}

#[test]
fn a_family_takes_what_it_declares() -> tszoo::Result<()> {
    let with_easter = Catalog::new().holidays(Holidays::new().easter("Easter", 0));
    for family in families() {
        let name = family.name();
        assert_eq!(catalog::model(name)?.takes_regressors(), family.takes_regressors(), "{name}");
        let model = with_easter.model(name);
        assert_eq!(
            model.is_ok_and(|model| model.name().contains("Easter")),
            family.takes_holidays(),
            "{name}"
        );
    }
    Ok(())
}

#[test]
fn a_models_printed_name_gives_that_model() -> tszoo::Result<()> {
    let with_easter = Catalog::new().holidays(Holidays::new().easter("Easter", 0)).seed(3);
    for family in families() {
        let catalogs = [Some(&Catalog::new()), family.takes_holidays().then_some(&with_easter)]
            .map(|one| one.cloned());
        for catalog in catalogs.iter().flatten() {
            for form in forms(family) {
                let printed = catalog.model(form)?.name();
                assert_eq!(catalog.model(&printed)?.name(), printed);
            }
        }
    }
    Ok(())
}

#[test]
fn a_fits_printed_name_gives_a_fit_of_that_name() -> tszoo::Result<()> {
    let wrapped: [Box<dyn Model>; 4] = [
        Box::new(Transformed::new(Bootstrap::new(Ets::auto()), BoxCox::LOG)),
        Box::new(Transformed::auto(Conformal::new(Decomposed::new(Arima::auto())).refit())),
        Box::new(Transformed::new(Naive, BoxCox::LOG)),
        Box::new(Bootstrap::new(Auto::new())),
    ];
    // Networks print the same name before and after, and are slow.
    let quick = families().filter(|family| family.feature().is_none() && !family.is_multivariate());
    let models: Vec<_> =
        quick.map(|family| catalog::model(family.name()).unwrap()).chain(wrapped).collect();
    for series in [
        zoo::airline(),
        zoo::enso().tail(100).map(|y| y + 5.0)?,
        zoo::bikes().tail(400).map(|y| y + 1.0)?,
    ] {
        for model in &models {
            let series = crate::support::suited(&**model, &series);
            let fit = model.fit(&series)?;
            let again = catalog::model(fit.name())?.fit(&series)?;
            // TBATS prints its estimates of λ and φ, which a search from another start may move.
            let form = |name: &str| {
                if name.starts_with("TBATS") {
                    name.split('{').next_back().unwrap().to_owned()
                } else {
                    name.to_owned()
                }
            };
            assert_eq!(form(again.name()), form(fit.name()), "{}", fit.name());
        }
    }
    Ok(())
}

#[test]
fn a_word_that_no_model_prints_is_refused() {
    for name in [
        "ARIMA(1,0,0) with price",
        "Holt, loud",
        "naive[12]",
        "ets(A,N,N) with drift",
        "arima(1,0,0,drift)",
    ] {
        assert!(catalog::model(name).is_err(), "{name}");
    }
}
