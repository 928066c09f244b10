use milieu_server::json;

use crate::harness::{Backend, FRAMEWORKS};

#[tokio::test]
async fn it_has_the_public_values_and_must_be_checked_before_each_use() {
    for framework in FRAMEWORKS {
        let answer = Backend::start(framework)
            .await
            .get("/config.json", &[])
            .await;
        assert_eq!(answer.headers["content-type"], "application/json");
        assert_eq!(answer.headers["cache-control"], "no-cache");
        assert_eq!(answer.text().await, r#"{"name":"Fern"}"#);
    }
}

#[tokio::test]
async fn a_tag_holds_on_any_replica_until_a_public_value_changes() {
    for framework in FRAMEWORKS {
        for path in ["/config.json", "/"] {
            let (first, replica) = (
                Backend::start(framework).await,
                Backend::start(framework).await,
            );
            let tag = first.get(path, &[]).await.headers["etag"].clone();
            replica.change(json!({ "password": "other" }));
            for sent in [&tag, &tag[2..], &format!("\"old\", {tag}"), "*"] {
                let answer = replica.get(path, &[("if-none-match", sent)]).await;
                assert_eq!((answer.status, &answer.headers["etag"]), (304, &tag));
                assert_eq!(answer.headers["cache-control"], "no-cache");
                assert_eq!(answer.text().await, "");
            }
            replica.change(json!({ "labs": true }));
            let answer = replica.get(path, &[("if-none-match", &tag)]).await;
            assert_eq!(answer.status, 200);
            assert!(answer.text().await.contains(r#""labs":true"#));
        }
    }
}

#[tokio::test]
async fn only_get_and_head_are_answered() {
    for framework in FRAMEWORKS {
        let backend = Backend::start(framework).await;
        for path in ["/config.json", "/", "/stream"] {
            assert_eq!(backend.send("HEAD", path, &[]).await.status, 200);
            let answer = backend.send("POST", path, &[]).await;
            assert_eq!(
                (answer.status, &*answer.headers["allow"]),
                (405, "GET, HEAD")
            );
        }
    }
}
