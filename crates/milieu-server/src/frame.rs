//! A page that has been filled except for its inline block's content.
//!
//! Filling a page parses it twice. With rules each visitor has other values, so the rest is kept.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use milieu::{Environment, Error, Path};

use crate::reply::lock;

/// A value in a mark may differ for each user, so the frames could grow without end.
const MAX_FRAMES: usize = 256;

/// Gives the value at a path as text.
pub(crate) type TextAt<'a> = &'a dyn Fn(&Path) -> Result<Option<String>, Error>;

/// The frames of one page, by the texts in its `data-milieu` marks.
#[derive(Default)]
pub(crate) struct Frames {
    /// The paths of the marks, once the page has been filled.
    marks: OnceLock<Vec<Path>>,
    by_texts: Mutex<HashMap<Vec<Option<String>>, Arc<Frame>>>,
}

pub(crate) struct Frame {
    before: Vec<u8>,
    after: Vec<u8>,
}

impl Frame {
    pub fn around(&self, inline_json: &str) -> Vec<u8> {
        [&self.before, inline_json.as_bytes(), &self.after].concat()
    }
}

impl Frames {
    /// The frame for these public values. If it is not at hand, `fill` makes the page with `placeholder` as
    /// its inline JSON. The page must have that text nowhere else.
    pub fn get_or_make(
        &self,
        public: &Environment,
        placeholder: &str,
        fill: impl FnOnce(TextAt<'_>) -> Result<Vec<u8>, Error>,
    ) -> Result<Arc<Frame>, Error> {
        let texts_at = |marks: &[Path]| {
            marks
                .iter()
                .map(|it| public.get(it).ok().flatten())
                .collect()
        };
        let known_texts: Option<Vec<_>> = self.marks.get().map(|marks| texts_at(marks));
        if let Some(frame) = known_texts.and_then(|texts| lock(&self.by_texts).get(&texts).cloned())
        {
            return Ok(frame);
        }

        let marks = Mutex::new(Vec::new());
        let page = fill(&|path| {
            lock(&marks).push(path.clone());
            public.get(path)
        })?;
        let mut windows = page.windows(placeholder.len());
        let start = windows.position(|it| it == placeholder.as_bytes());
        let start = start.ok_or("the page's inline block lies inside a `data-milieu` mark")?;
        let frame = Arc::new(Frame {
            before: page[..start].to_vec(),
            after: page[start + placeholder.len()..].to_vec(),
        });

        let texts = texts_at(self.marks.get_or_init(|| lock(&marks).clone()));
        let mut frames = lock(&self.by_texts);
        if frames.len() == MAX_FRAMES {
            frames.clear();
        }
        frames.insert(texts, frame.clone());
        Ok(frame)
    }
}
