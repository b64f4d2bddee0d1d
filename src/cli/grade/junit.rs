//! The grades as JUnit XML, which continuous-integration services read.
//!
//! XML has no way at all to write most control characters, so all text here is made `printable`.

use std::io;
use std::path::{Component, Path};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::diff::printable;
use super::report::Totals;
use super::{Grade, Verdict};

type Xml = Writer<Vec<u8>>;

pub(super) fn report(grades: &[Grade]) -> String {
    let mut xml = Writer::new(Vec::new());
    document(&mut xml, grades).expect("writing to memory cannot fail");
    String::from_utf8_lossy(xml.get_ref()).into_owned()
}

fn document(xml: &mut Xml, grades: &[Grade]) -> io::Result<()> {
    let totals = Totals::of(grades);
    let seconds: f64 = grades.iter().map(|grade| grade.time.as_secs_f64()).sum();
    let attributes = [
        ("name", "cmc test"),
        ("tests", &totals.total.to_string()),
        ("failures", &totals.failed.to_string()),
        ("errors", "0"),
        ("skipped", &totals.skipped.to_string()),
        ("time", &format!("{seconds:.3}")),
    ];
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    new_line(xml, 0)?;
    xml.create_element("testsuites").with_attributes(attributes).write_inner_content(|xml| {
        new_line(xml, 1)?;
        xml.create_element("testsuite").with_attributes(attributes).write_inner_content(|xml| {
            for grade in grades {
                new_line(xml, 2)?;
                test_case(xml, grade)?;
            }
            new_line(xml, 1)
        })?;
        new_line(xml, 0)
    })?;
    new_line(xml, 0)
}

/// The writer could indent by itself, but would then spread each case over several lines.
fn new_line(xml: &mut Xml, depth: usize) -> io::Result<()> {
    xml.write_event(Event::Text(BytesText::new(&format!("\n{}", "  ".repeat(depth)))))
}

fn test_case(xml: &mut Xml, grade: &Grade) -> io::Result<()> {
    let attributes = [
        ("classname", &*printable(&class_name(&grade.name))),
        ("name", &printable(&grade.name)),
        ("time", &format!("{:.3}", grade.time.as_secs_f64())),
    ];
    xml.create_element("testcase").with_attributes(attributes).write_inner_content(|xml| {
        if let Some(steps) = grade.steps {
            xml.create_element("properties").write_inner_content(|xml| {
                let property = [("name", "steps"), ("value", &steps.to_string())];
                xml.create_element("property").with_attributes(property).write_empty()?;
                Ok(())
            })?;
        }
        match &grade.verdict {
            Verdict::Failed(failure) => {
                let element = xml.create_element("failure");
                let element = element.with_attribute(("message", &*failure.reason));
                element.write_text_content(BytesText::new(&failure.explanation()))?;
            }
            Verdict::Skipped(reason) => {
                xml.create_element("skipped").with_attribute(("message", *reason)).write_empty()?;
            }
            Verdict::Passed | Verdict::Blessed(_) => {}
        }
        Ok(())
    })?;
    Ok(())
}

/// The folders of a case, joined by dots. Readers of JUnit take those for Java's packages, and show
/// a name that is empty or starts with a dot as a blank.
fn class_name(case: &str) -> String {
    let mut folders = Vec::new();
    for component in Path::new(case).parent().into_iter().flat_map(Path::components) {
        if let Component::Normal(name) = component {
            folders.push(name.to_string_lossy().replace('.', "_"));
        }
    }
    if folders.is_empty() { "cases".to_owned() } else { folders.join(".") }
}
