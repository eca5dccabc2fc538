//! The order of the control file, and what its parts share.

use super::parameters::Labels;
use super::variation::Patterns;
use crate::formats::ss3::data::Data;
use crate::formats::ss3::forecast::Forecast;
use crate::formats::ss3::starter::Starter;
use crate::formats::ss3::tokens::{Origins, Read, Tokens};
use crate::stock::{Definition, Management, ParameterId, Parameters, Year};

pub(super) struct Control<'a> {
    pub tokens: Tokens<'a>,
    pub starter: &'a Starter,
    pub data: Data,
    pub last_projected_year: Year,
    pub parameters: Parameters,
    pub unused: Vec<ParameterId>,
    pub labels: Labels,
    pub patterns: Patterns,
    /// Deviations that are estimated one phase after everything else.
    pub estimated_last: Option<ParameterId>,
}

/// Joins the control file to those before it. The result lacks only its name, its weights at age and its origins.
pub(in crate::formats::ss3) fn read<'a>(
    tokens: Tokens<'a>,
    starter: &'a Starter,
    data: Data,
    forecast: &Forecast,
) -> Read<Definition> {
    let mut control = Control {
        last_projected_year: data.calendar.last_year + forecast.projection.years as Year,
        tokens,
        starter,
        data,
        parameters: Parameters::default(),
        unused: Vec::new(),
        labels: Labels::default(),
        patterns: Patterns::default(),
        estimated_last: None,
    };
    let biology = control.biology()?;
    let (recruitment, late_weight) = control.recruitment()?;
    let ballpark = control.ballpark()?;
    let fishing = control.fishing()?;
    control.catchability()?;
    control.selectivity()?;
    let objective = control.weighting(late_weight, ballpark)?;
    control.extra_reports()?;
    control.tokens.end()?;
    control.set_last_phase();
    Ok(Definition {
        name: String::new(),
        calendar: control.data.calendar,
        parameters: control.parameters,
        biology,
        recruitment,
        fleets: control.data.fleets,
        ageing: control.data.ageing,
        fishing,
        objective,
        reference: forecast.reference.clone(),
        projection: forecast.projection.clone(),
        management: Management::default(),
        unused: control.unused,
        origins: Origins::new(),
    })
}

impl Control<'_> {
    /// Passes over the requests for more standard errors. Each gives a switch and, later, a count of bins to list.
    fn extra_reports(&mut self) -> Read<()> {
        let name = "extra standard error settings";
        let layout = self.tokens.count("extra standard errors", 0..=2)?;
        let settings: Vec<_> = (0..[0, 9, 13][layout]).map(|_| self.tokens.integer(name)).collect::<Read<_>>()?;
        for (switch, count) in [(0, 3), (4, 5), (6, 8), (9, 10)] {
            // For numbers at age, -1 asks for the sum over areas.
            let asked = settings.get(switch).is_some_and(|&value| value > 0 || (switch == 6 && value < 0));
            if asked {
                self.tokens.skip(settings[count].max(0) as usize, "bins with extra standard errors")?;
            }
        }
        Ok(())
    }

    fn set_last_phase(&mut self) {
        let Some(last) = self.estimated_last else { return };
        let phases = self.parameters.ids().filter_map(|id| self.parameters[id].phase);
        self.parameters[last].phase = Some(phases.max().unwrap_or(1) + 1);
    }
}
