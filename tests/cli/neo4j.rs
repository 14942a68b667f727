//! `push`, `query --neo4j` and both ways to import, on a real server that `scripts/neo4j` runs.

use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::Command;
use std::sync::{LazyLock, mpsc};

use serde_json::{Value, json};

use crate::fixture::*;
use crate::harness::*;
use crate::query::{NIST, assert_impact_query_agrees};

const PASSWORD: &str = "stepgraph-local";

struct Neo4j {
    port: u16,
}

/// Tests share this server, each with models of its own names. `scripts/neo4j stop` ends it.
static SHARED: LazyLock<Neo4j> = LazyLock::new(|| {
    let server = Neo4j { port: 17687 };
    server.script(&["start"]);
    server.write("MATCH (n) CALL { WITH n DETACH DELETE n } IN TRANSACTIONS");
    server
});

impl Neo4j {
    fn home(&self) -> PathBuf {
        let version = std::env::var("NEO4J_VERSION").unwrap_or("5.26.30".into());
        PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(format!("target/neo4j/home-{version}-{}", self.port))
    }

    fn script_in(&self, folder: PathBuf, args: &[&str]) {
        let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/neo4j"));
        command
            .args(args)
            .current_dir(folder)
            .env("NEO4J_PORT", self.port.to_string())
            .env("NEO4J_HOME", self.home())
            .env("NEO4J_PASSWORD", PASSWORD);
        Run::of(command, "").exits(0);
    }

    fn script(&self, args: &[&str]) {
        self.script_in(".".into(), args);
    }

    fn command(&self, scratch: &Scratch, args: &[&str]) -> Command {
        let mut command = scratch.command(args);
        command.env("NEO4J_URI", format!("bolt://127.0.0.1:{}", self.port)).env("NEO4J_PASSWORD", PASSWORD);
        command.env_remove("NEO4J_USERNAME").env_remove("NEO4J_DATABASE");
        command
    }

    fn run(&self, scratch: &Scratch, args: &[&str]) -> Run {
        Run::of(self.command(scratch, args), "")
    }

    fn ask(&self, args: &[&str]) -> Value {
        self.run(&Scratch::new(), &[&["query"], args, &["--format", "json", "--neo4j"]].concat()).exits(0).json()
    }

    /// Runs a script as cypher-shell would: `query` refuses to write.
    fn write(&self, script: &str) {
        tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
            let config = neo4rs::ConfigBuilder::new()
                .uri(format!("bolt://127.0.0.1:{}", self.port))
                .user("neo4j")
                .password(PASSWORD);
            let graph =
                neo4rs::Graph::connect(config.connection_timeout(std::time::Duration::from_secs(300)).build().unwrap())
                    .unwrap();
            for statement in script.split(";\n").filter(|statement| !statement.trim().is_empty()) {
                graph.run(statement).await.unwrap_or_else(|error| panic!("{statement}: {error}"));
            }
        });
    }

    /// A model's nodes and relationships, each as canonical text in which 1 and 1.0 differ.
    fn contents(&self, model: &str) -> Vec<String> {
        let rows = |text| self.ask(&[text, "-p", &format!("model={}", json!(model))])["rows"].take();
        let nodes = rows("MATCH (n {model: $model}) RETURN n");
        let links = rows(
            "MATCH (a {model: $model})-[r]->(b) RETURN {type: type(r), from: a.id, to: b.id, properties: properties(r)}",
        );
        canonical(list(&nodes).iter().chain(list(&links)).map(|row| &row[0]))
    }

    #[track_caller]
    fn assert_holds(&self, graph: &Graph) {
        let expected = canonical(list(&graph.json["nodes"]).iter().chain(list(&graph.json["relationships"])));
        let found = self.contents(graph.node("model")["name"].as_str().unwrap());
        let [a, b] = [&expected, &found].map(BTreeSet::from_iter);
        assert!(
            expected == found,
            "{} and {} items; they differ in {:#?}",
            expected.len(),
            found.len(),
            a.symmetric_difference(&b).take(4).collect::<Vec<_>>()
        );
    }
}

fn canonical<'a>(items: impl Iterator<Item = &'a Value>) -> Vec<String> {
    let text = |item: &Value| {
        let mut item = item.clone();
        item.sort_all_objects();
        item.to_string()
    };
    let mut texts: Vec<_> = items.map(text).collect();
    texts.sort();
    texts
}

/// The sample with awkward knowledge, three NIST parts and an assembly, each under a name with a prefix.
fn models(prefix: &str) -> (Scratch, Vec<String>) {
    let awkward = "\"quoted\" \\\" 'a\\' \\\\ 100%5C; 螺栓孔\nline two&#13;x }) DETACH DELETE n // $x \\";
    let index = std::fs::read_to_string(SAMPLE.replace(".stp", ".knowledge.xml"))
        .unwrap()
        .replacen("Holds the outer", awkward, 1)
        .replacen("</KNOWLEDGE_ITEM>", "\\</KNOWLEDGE_ITEM>", 1);
    let scratch = Scratch::with(&format!("in/{prefix}0.knowledge.xml"), index);
    let sources = [SAMPLE.into()].into_iter().chain(NIST.map(corpus)).chain([corpus("wild/caxif_as1-oc-214.stp")]);
    let names = sources.enumerate().map(|(number, source)| {
        let name = format!("in/{prefix}{number}.stp");
        scratch.write(&name, std::fs::read(source).unwrap());
        name
    });
    let names = names.collect();
    (scratch, names)
}

fn bulky(name: &str) -> String {
    part(&(1000..21000).map(|id| format!("#{id}=ADVANCED_FACE('{name}',(#80),#30,.T.);\n")).collect::<String>())
}

#[test]
#[ignore = "needs Neo4j and the corpus"]
fn workers_push_at_once_and_every_library_query_agrees() {
    let (scratch, files) = models("push");
    let workers: Vec<_> = files
        .iter()
        .map(|file| SHARED.command(&scratch, &["push", file]).stdout(std::process::Stdio::null()).spawn().unwrap())
        .collect();
    assert!(workers.into_iter().all(|mut worker| worker.wait().unwrap().success()));
    assert_eq!(
        column(&SHARED.run(&scratch, &["push", "in", "--format", "json"]).exits(0).json()["models"], "outcome"),
        json!(vec!["unchanged"; 5])
    );
    let library = [
        "impact item=Datum B",
        "datum-dependants letter=B",
        "shared-faces",
        "why item=Seat diameter",
        "without-knowledge",
        "cites text=6205",
        "cites text=ASME",
        "where-used part=nut",
        "tightest-tolerances",
    ];
    let mut answered = BTreeSet::new();
    for (number, file) in files.iter().enumerate() {
        SHARED.assert_holds(&scratch.graph(file));
        let model = format!("model=push{number}");
        for call in library {
            let (name, parameter) = call.split_once(' ').unwrap_or((call, &model));
            let embedded = scratch.run(&["query", name, file, "-p", parameter, "--format", "json"]).exits(0).json();
            assert_eq!(SHARED.ask(&[name, "-p", parameter, "-p", &model]), embedded, "{call} on {file}");
            answered.extend((!list(&embedded["rows"]).is_empty()).then_some(call));
        }
        assert_impact_query_agrees(scratch.path(file).to_str().unwrap(), |id| {
            SHARED.ask(&["impact", "-p", &format!("item={id}"), "-p", &model])["rows"].take()
        });
    }
    assert_eq!(answered.len(), library.len());
    let (spindle, flags) = (spindle("spindle.stp"), ["--mates", "--name", "push-mates"]);
    SHARED.run(&scratch, &[&["push", &spindle], &flags[..]].concat()).exits(0);
    let embedded = scratch
        .run(&[&["query", "mates", &spindle, "-p", "part=rotor", "--format", "json"], &flags[..]].concat())
        .json();
    assert!(!list(&embedded["rows"]).is_empty() && SHARED.ask(&["mates", "-p", "part=rotor"]) == embedded);
    let path = "MATCH p = (:Datum {model: 'push0', letter: 'C'})<-[:REFERENCES_DATUM]-(t)-[:SHOWN_AS]->() RETURN p, -16 AS small, t.name ORDER BY t.name";
    assert_eq!(SHARED.ask(&[path]), scratch.run(&["query", path, &files[0], "--format", "json"]).json());
}

#[test]
#[ignore = "needs Neo4j"]
fn replacing_needs_the_flag_and_spares_what_is_the_users() {
    let scratch =
        Scratch::with("old/swap.stp", part(&(diameter(400, 205, 10.0) + &tolerance(410, "FLATNESS", 200, ""))));
    scratch.write("new/swap.stp", part(&diameter(400, 205, 12.0)).replace("'Top'", "'Lid'"));
    scratch.write("swap2.stp", part(""));
    SHARED.run(&scratch, &["push", "old", "swap2.stp"]).exits(0).prints("created");
    SHARED.write(
        "CREATE (u:Part {model: 'swap', id: 'swap/part-of-mine'}) WITH u MATCH (n {model: 'swap'}) WHERE n.id IN ['swap/pmi-400', 'swap/pmi-410', 'swap/face-101']
         CREATE (u)-[:INSPECTS]->(n) SET n.checked = true",
    );
    let before = SHARED.contents("swap");
    SHARED.run(&scratch, &["push", "old"]).exits(0).prints("unchanged");
    SHARED.run(&scratch, &["push", "new"]).exits(2).says("give --replace");
    assert!(SHARED.contents("swap") == before);
    SHARED
        .run(&scratch, &["push", "new", "--replace"])
        .exits(0)
        .prints("replaced")
        .says("2 relationships of your own went");
    let kept = SHARED.ask(&["MATCH ({id: 'swap/part-of-mine'})-[:INSPECTS]->(n) RETURN n.id, n.value, n.checked"]);
    assert_eq!(kept["rows"], json!([["swap/pmi-400", 12.0, true]]));
    SHARED.write("MATCH (u {id: 'swap/part-of-mine'})-->(n) REMOVE n.checked DETACH DELETE u;\nMATCH (n:Edge {model: 'swap'}) DETACH DELETE n");
    SHARED.run(&scratch, &["push", "new"]).exits(0).prints("completed");
    SHARED.assert_holds(&scratch.graph("new"));
    SHARED.assert_holds(&scratch.graph("swap2.stp"));
}

#[test]
#[ignore = "needs Neo4j"]
fn the_server_is_reached_by_routing_and_only_read() {
    let scratch = Scratch::new();
    SHARED
        .run(
            &scratch,
            &["push", SAMPLE, "--name", "routed", "--neo4j", "neo4j://127.0.0.1:17687", "--database", "neo4j"],
        )
        .exits(0);
    SHARED
        .run(&scratch, &["query", "why", "-p", "item=Seat diameter", "--neo4j", "neo4j://127.0.0.1:17687"])
        .exits(0)
        .prints("routed/pmi-");
    SHARED.run(&scratch, &["query", "CALL db.createLabel('X')", "--neo4j"]).exits(2).says("AccessMode");
    SHARED.run(&scratch, &["query", "RETURN 1", "--neo4j", "--database", "nowhere"]).exits(2).says("nowhere");
    SHARED
        .run(&scratch, &["query", "UNWIND range(1, 2000000000) AS n RETURN sum(n % 7)", "--neo4j", "--timeout", "0.5"])
        .exits(2)
        .says("did not finish");
    let mut wrong = SHARED.command(&scratch, &["push", SAMPLE]);
    wrong.env("NEO4J_PASSWORD", "not-this-one");
    assert!(!Run::of(wrong, "").exits(2).says("refused the password of `neo4j`").err.contains("not-this-one"));
}

#[test]
fn no_server_and_a_silent_one_each_give_one_error() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let uri = format!("bolt://{}", listener.local_addr().unwrap());
    let push = |uri: &str| Scratch::new().run(&["push", SAMPLE, "--neo4j", uri]).exits(2);
    assert_eq!(push(&uri).says("did not answer in 10s").err.lines().count(), 1);
    drop(listener);
    assert_eq!(push(&uri).says("the connection failed").err.lines().count(), 1);
    assert!(!push(&uri.replace("//", "//neo4j:hunter2@")).err.contains("hunter2"));
}

/// Passes a connection through to a server, and says when a megabyte has gone up. From then on it waits for a word.
fn relay(port: u16) -> (String, mpsc::Receiver<()>, mpsc::Sender<()>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let uri = format!("bolt://{}", listener.local_addr().unwrap());
    let ((tell, told), (resume, resumed)) = (mpsc::channel(), mpsc::channel());
    std::thread::spawn(move || {
        let (mut client, mut server) = (listener.accept().unwrap().0, TcpStream::connect(("127.0.0.1", port)).unwrap());
        let (mut down, mut up) = (client.try_clone().unwrap(), server.try_clone().unwrap());
        std::thread::spawn(move || (std::io::copy(&mut up, &mut down), down.shutdown(Shutdown::Both)));
        std::io::copy(&mut Read::take(&mut client, 1 << 20), &mut server).unwrap();
        server.flush().unwrap();
        tell.send(()).unwrap();
        resumed.recv().unwrap();
        _ = (server.shutdown(Shutdown::Both), client.shutdown(Shutdown::Both));
    });
    (uri, told, resume)
}

struct Stopping(Neo4j);

impl Drop for Stopping {
    fn drop(&mut self) {
        self.0.script(&["kill"]);
    }
}

#[test]
#[ignore = "needs Neo4j and the corpus"]
fn imports_give_the_same_graph_and_a_crash_loses_nothing() {
    let own = Stopping(Neo4j { port: 17688 });
    let (server, (scratch, files)) = (&own.0, models("import"));
    scratch.run(&["export", "in", "--as", "neo4j-csv", "-o", "out"]).exits(0);
    let assert_all = || files.iter().for_each(|file| server.assert_holds(&scratch.graph(file)));
    server.script(&["reset"]);
    server.script_in(scratch.path("out"), &["admin", "database", "import", "full", "neo4j", "@bulk-import.args"]);
    server.script(&["start"]);
    server.write(&scratch.read("out/after-bulk-import.cypher"));
    assert_all();

    server.write("MATCH (n) DETACH DELETE n");
    scratch.run(&["export", "in", "--as", "neo4j-csv", "-o", server.home().join("import").to_str().unwrap()]).exits(0);
    server.write(&scratch.read("out/load-csv.cypher"));
    assert_all();

    scratch.write("v1/big.stp", part(""));
    scratch.write("v2/big.stp", bulky("Second"));
    server.run(&scratch, &["push", "v1"]).exits(0);
    for victim in ["client", "server"] {
        let (uri, midway, resume) = relay(server.port);
        let mut client = server
            .command(&scratch, &["push", "v2", "--replace", "--neo4j", &uri])
            .stderr(std::process::Stdio::null())
            .spawn()
            .unwrap();
        midway.recv().unwrap();
        if victim == "client" {
            client.kill().unwrap()
        } else {
            server.script(&["kill"])
        }
        resume.send(()).unwrap();
        assert!(!client.wait().unwrap().success());
        server.script(&["start"]);
        server.assert_holds(&scratch.graph("v1"));
    }
    server.run(&scratch, &["push", "v2", "--replace"]).exits(0);
    server.assert_holds(&scratch.graph("v2"));
}

#[test]
#[ignore = "needs Neo4j"]
fn each_scheme_connects_and_a_self_signed_certificate_must_be_allowed() {
    let ask = |scheme: &str| {
        let uri = format!("{scheme}://127.0.0.1:{}", SHARED.port);
        SHARED.run(&Scratch::new(), &["query", "RETURN -7 AS n", "--neo4j", &uri])
    };
    for scheme in ["bolt", "neo4j", "bolt+ssc", "neo4j+ssc"] {
        ask(scheme).exits(0).prints("-7");
    }
    for scheme in ["bolt+s", "neo4j+s"] {
        ask(scheme).exits(2).says("certificate");
    }
}

#[test]
#[ignore = "needs Neo4j"]
fn successions_are_pushed_once_and_go_with_a_replaced_file() {
    let later = std::fs::read(crate::revisions::REVISION_B).unwrap();
    let scratch = Scratch::with("rev-a.stp", sample_text()).and("rev-b.stp", later);
    let exported = Graph::of(scratch.run(&["export", "rev-a.stp", "rev-b.stp", "--revisions", "--as", "json"]));
    let count = || SHARED.ask(&["MATCH ({model: 'rev-a'})-[r:SUCCEEDED_BY]->() RETURN count(r)"])["rows"][0][0].take();
    for _ in 0..2 {
        SHARED.run(&scratch, &["push", "rev-a.stp", "rev-b.stp", "--revisions"]).exits(0);
        assert_eq!(count(), exported.relationships("SUCCEEDED_BY").len());
    }
    scratch.write("rev-b.stp", sample_text());
    SHARED.run(&scratch, &["push", "rev-b.stp", "--replace"]).exits(0);
    assert_eq!(count(), 0);
}

#[test]
#[ignore = "needs Neo4j"]
fn a_graph_of_version_1_is_queried_and_pushed_over() {
    let scratch = crate::stored::version_1();
    let stored: Value = serde_json::from_str(&crate::stored::unpacked(&scratch, "graph.json.gz")).unwrap();
    SHARED.write(&crate::stored::unpacked(&scratch, "pushed.cypher.gz"));
    SHARED.assert_holds(&Graph { json: stored, warnings: String::new() });
    let why = SHARED.ask(&["why", "-p", "item=Seat diameter", "-p", "model=housing"]);
    assert!(why["rows"].to_string().contains("6005"), "{why}");
    SHARED.write("MATCH (face:Face {id: 'housing/face-821'}) CREATE (:Ticket {release: 1})-[:ABOUT]->(face)");
    SHARED.run(&scratch, &["push", "housing.stp.gz", "--replace"]).exits(0);
    SHARED.assert_holds(&scratch.graph("housing.stp.gz"));
    assert_eq!(SHARED.ask(&["MATCH (:Ticket {release: 1})-[:ABOUT]->(f) RETURN f.step_id"])["rows"], json!([[821]]));
}
