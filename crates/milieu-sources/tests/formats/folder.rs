use std::fs;
use std::os::unix::fs::symlink;

use milieu::json;
use milieu_sources::KeyFolder;
use tempfile::TempDir;

use crate::load;

pub fn folder_of(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

#[test]
fn each_file_is_one_value() {
    let folder = folder_of(&[
        ("db_password", b"007\r\n"),
        ("api.baseUrl", b"/api"),
        ("API__RETRIES", b"3\n"),
        ("api/user-name", b"two\nlines\n\n"),
        ("empty", b""),
        (".hidden", b"1"),
    ]);
    let environment = load(KeyFolder::new(folder.path())).unwrap();
    let api = json!({ "baseUrl": "/api", "retries": "3", "userName": "two\nlines\n" });
    assert_eq!(
        environment.get_all(),
        json!({ "api": api, "dbPassword": "007" })
    );
    let error = environment
        .get::<bool>("dbPassword")
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("db_password") && !error.contains("007"),
        "{error}"
    );
}

#[test]
fn a_folder_that_is_missing_or_circular_fails() {
    let failure = |folder: &TempDir| load(KeyFolder::new(folder.path())).unwrap_err();
    let circular = folder_of(&[]);
    symlink(".", circular.path().join("again")).unwrap();
    assert!(failure(&circular).contains("lies too deep"));
    assert!(
        load(KeyFolder::new("no/folder"))
            .unwrap_err()
            .contains("cannot be read")
    );
}
