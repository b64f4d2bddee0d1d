//! JSON as the course lays it out: one member to a line, indented by two.

/// Anything deeper goes on one line, or a long sum would print a huge triangle.
const DEEPEST_INDENT: usize = 256;

pub(super) enum Json {
    Null,
    Number(i64),
    Text(String),
    List(Vec<Json>),
    /// The members are in the order of their keys.
    Object(Vec<(&'static str, Json)>),
}

impl Json {
    pub fn count(number: usize) -> Json {
        Json::Number(number as i64)
    }

    pub fn text(text: &str) -> Json {
        Json::Text(text.to_owned())
    }

    pub fn print(&self) -> String {
        let mut text = String::new();
        self.write(0, &mut text);
        text + "\n"
    }

    fn write(&self, depth: usize, text: &mut String) {
        match self {
            Json::Null => *text += "null",
            Json::Number(number) => *text += &number.to_string(),
            Json::Text(string) => *text += &serde_json::Value::from(&**string).to_string(),
            Json::List(items) => enclose(['[', ']'], items, depth, text, |item, text| {
                item.write(depth + 1, text);
            }),
            Json::Object(members) => enclose(['{', '}'], members, depth, text, |member, text| {
                text.extend(["\"", member.0, "\": "]);
                member.1.write(depth + 1, text);
            }),
        }
    }
}

fn enclose<T>(
    [opener, closer]: [char; 2],
    items: &[T],
    depth: usize,
    text: &mut String,
    write: impl Fn(&T, &mut String),
) {
    let new_line = |indent: usize, text: &mut String| {
        if depth < DEEPEST_INDENT && !items.is_empty() {
            text.extend(["\n", &"  ".repeat(indent)]);
        }
    };
    text.push(opener);
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            text.push(',');
        }
        new_line(depth + 1, text);
        write(item, text);
    }
    new_line(depth, text);
    text.push(closer);
}
