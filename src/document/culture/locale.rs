//! What a language tag says about dates and numbers. The data is glibc's.

use std::str::FromStr;
use std::sync::LazyLock;

use pure_rust_locales::{Locale as Glibc, locale_match};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DayOrder {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Calendar {
    Gregorian,
    /// Years may be 543 ahead.
    Buddhist,
    /// Another calendar is in use too. A four-digit year shows which is meant; a short one does not.
    Mixed,
    /// Its years look like Gregorian ones, so no date can be trusted.
    Unsupported,
}

#[derive(Clone, Debug)]
pub struct Locale {
    pub tag: String,
    /// `None` where people with this tag differ.
    pub day_order: Option<DayOrder>,
    pub calendar: Calendar,
    pub decimal_mark: char,
    /// Whether the other of point and comma is what parts thousands here.
    pub groups_by_other_mark: bool,
    /// Full and short names in lower case, each with its month's number.
    pub months: Vec<(String, u32)>,
    pub weekdays: Vec<String>,
}

/// The region that a bare language stands for, where it is not the language's code in capitals.
const HOME_REGIONS: &str = "af_ZA am_ET ar_EG be_BY bn_BD bs_BA ca_ES cs_CZ cy_GB da_DK el_GR en_US et_EE eu_ES \
    fa_IR fil_PH ga_IE gl_ES he_IL hi_IN hy_AM ja_JP ka_GE kk_KZ km_KH ko_KR lb_LU lo_LA ms_MY nb_NO ne_NP nn_NO \
    ps_AF pt_BR sl_SI sq_AL sr_RS sv_SE sw_KE ta_IN uk_UA ur_PK vi_VN zh_CN";

impl FromStr for Locale {
    type Err = String;

    fn from_str(tag: &str) -> Result<Self, String> {
        let plain = tag.split('.').next().unwrap_or(tag).to_lowercase().replace('_', "-");
        let (plain, extension) = plain.split_once("-u-").unwrap_or((&plain, ""));
        let mut parts = plain.split('-');
        let language = parts.next().map(|language| if language == "no" { "nb" } else { language });
        let language = language.unwrap_or_default();
        let region = parts.find(|part| part.len() != 4).map(str::to_uppercase);
        let home =
            HOME_REGIONS.split_whitespace().find_map(|name| name.strip_prefix(language)?.strip_prefix('_'));
        let country = region.clone().or(home.map(String::from)).unwrap_or(language.to_uppercase());
        let name = format!("{language}_{country}");
        let in_latin = plain.contains("-latn").then(|| format!("{name}@latin").parse().ok()).flatten();
        let glibc: Glibc = in_latin.or(name.parse().ok()).ok_or_else(|| {
            format!("the locale \"{tag}\" is not known; give a language tag such as de, en-GB or pt-BR")
        })?;

        let calendar = match (extension, language, country.as_str()) {
            ("ca-gregory" | "ca-iso8601", ..) => Calendar::Gregorian,
            ("ca-buddhist", ..) | ("", "th" | "lo", _) => Calendar::Buddhist,
            ("", _, "ET" | "ER" | "NP") => Calendar::Unsupported,
            ("", _, "IR" | "AF" | "SA" | "JP" | "TW") => Calendar::Mixed,
            ("", ..) => Calendar::Gregorian,
            _ => {
                return Err(format!(
                    "the calendar of \"{tag}\" is not supported, only the Gregorian and the Buddhist"
                ));
            }
        };
        // English without a region, and Canada, write the day both first and second.
        let undecided = (language == "en" && region.is_none()) || country == "CA";
        let day_order = day_order(locale_match!(glibc => LC_TIME::D_FMT)).filter(|_| !undecided);
        let decimal_mark = if locale_match!(glibc => LC_NUMERIC::DECIMAL_POINT) == "," { ',' } else { '.' };
        let other_mark = if decimal_mark == ',' { "." } else { "," };
        let group_marks = [
            locale_match!(glibc => LC_NUMERIC::THOUSANDS_SEP),
            locale_match!(glibc => LC_MONETARY::MON_THOUSANDS_SEP),
        ];
        let month_lists = [
            Some(locale_match!(glibc => LC_TIME::MON)),
            Some(locale_match!(glibc => LC_TIME::ABMON)),
            locale_match!(glibc => LC_TIME::ALT_MON),
        ];
        let weekdays = [locale_match!(glibc => LC_TIME::DAY), locale_match!(glibc => LC_TIME::ABDAY)];
        Ok(Self {
            tag: tag.into(),
            day_order,
            calendar,
            decimal_mark,
            groups_by_other_mark: group_marks.contains(&other_mark),
            months: month_lists
                .into_iter()
                .flatten()
                .flat_map(|names| names.iter().map(word).zip(1..))
                .collect(),
            weekdays: weekdays.into_iter().flatten().map(word).collect(),
        })
    }
}

/// A name as the date reader will meet it: in lower case, without points or a leading "de".
fn word(name: &&str) -> String {
    let name = name.trim().to_lowercase().replace('.', "");
    name.strip_prefix("de ").or(name.strip_prefix("d’")).unwrap_or(&name).into()
}

fn day_order(format: &str) -> Option<DayOrder> {
    let mut fields = format
        .split('%')
        .skip(1)
        .filter_map(|field| field.trim_start_matches(['-', 'E', 'O']).chars().next());
    fields.find_map(|field| match field {
        'd' | 'e' => Some(DayOrder::DayMonthYear),
        'm' | 'b' | 'B' | 'D' => Some(DayOrder::MonthDayYear),
        'y' | 'Y' | 'F' => Some(DayOrder::YearMonthDay),
        _ => None,
    })
}

impl Locale {
    /// English, and then the languages whose month names are tried when no locale is set.
    pub fn common() -> &'static [Self] {
        static COMMON: LazyLock<Vec<Locale>> = LazyLock::new(|| {
            let tags = "en de de-AT fr es it pt nl da nb sv fi pl cs sk hr sl hu ro tr el ru uk";
            tags.split(' ').filter_map(|tag| tag.parse().ok()).collect()
        });
        &COMMON
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_are_read_in_their_usual_spellings() {
        for tag in ["de", "DE-de", "de_DE.UTF-8", "no", "sv", "sr-Latn-RS"] {
            assert_eq!(tag.parse::<Locale>().unwrap().decimal_mark, ',', "{tag}");
        }
        assert_eq!("zh-Hans-CN".parse::<Locale>().unwrap().day_order, Some(DayOrder::YearMonthDay));
        assert_eq!(Locale::common().len(), 23);
    }

    #[test]
    fn an_unknown_tag_or_calendar_is_refused() {
        assert!("xx-YY".parse::<Locale>().unwrap_err().contains("not known"));
        assert!("en-US-u-ca-hebrew".parse::<Locale>().unwrap_err().contains("calendar"));
    }
}
