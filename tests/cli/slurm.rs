//! `study --slurm`, against a real Slurm of one node on loopback.

use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::workspace::{Workspace, in_project, read_json};

/// Its daemons end with it.
struct Cluster {
    workspace: Workspace,
    daemons: Vec<Child>,
}

impl Drop for Cluster {
    fn drop(&mut self) {
        for daemon in self.daemons.iter_mut().rev() {
            drop(daemon.kill().and_then(|()| daemon.wait()));
        }
    }
}

/// Polls a condition. The limit on tries only keeps a broken cluster from hanging the tests.
fn until(what: &str, mut is_so: impl FnMut() -> bool) {
    for _ in 0..6000 {
        if is_so() {
            return;
        }
        sleep(Duration::from_millis(20));
    }
    panic!("gave up waiting for {what}");
}

impl Cluster {
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let path = format!("{}:/usr/sbin", std::env::var("PATH").unwrap());
        command
            .env("SLURM_CONF", self.workspace.path("slurm.conf"))
            .env("PATH", path)
            .current_dir(self.workspace.path(""));
        command
    }

    fn ask(&self, line: &str) -> String {
        let mut words = line.split(' ');
        let output = self.command(words.next().unwrap()).args(words).output().unwrap();
        String::from_utf8_lossy(&output.stdout).trim().into()
    }

    fn launch(&mut self, line: &str) {
        let mut words = line.split(' ');
        let daemon =
            self.command(words.next().unwrap()).args(words).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        self.daemons.push(daemon.unwrap());
    }

    fn start() -> Self {
        let mut cluster = Self { workspace: Workspace::new(), daemons: Vec::new() };
        let home = cluster.workspace.path("").display().to_string();
        let user = cluster.ask("id -un");
        // Both are bound at once, so that the two ports differ.
        let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let control = listeners[0].local_addr().unwrap().port();
        let node = listeners[1].local_addr().unwrap().port();
        drop(listeners);
        cluster.workspace.write("munge.key", &"a key for this test alone ".repeat(4));
        std::fs::set_permissions(cluster.workspace.path("munge.key"), PermissionsExt::from_mode(0o600)).unwrap();
        let settings = format!(
            "ClusterName=test\nSlurmctldHost=localhost(127.0.0.1)\nSlurmctldPort={control}\nSlurmdPort={node}\n\
             CommunicationParameters=NoCtldInAddrAny,NoInAddrAny\nSlurmUser={user}\nSlurmdUser={user}\n\
             AuthType=auth/munge\nAuthInfo=socket={home}munge.socket\nStateSaveLocation={home}\nSlurmdSpoolDir={home}spool\n\
             SlurmctldPidFile={home}control.pid\nSlurmdPidFile={home}node.pid\nProctrackType=proctrack/linuxproc\n\
             TaskPlugin=task/none\nSelectType=select/cons_tres\nSelectTypeParameters=CR_CPU\nMailProg=/bin/true\n\
             SlurmdParameters=config_overrides\nNodeName=localhost NodeAddr=127.0.0.1 CPUs=2\n\
             PartitionName=all Nodes=ALL Default=YES State=UP\n"
        );
        cluster.workspace.write("slurm.conf", &settings);
        let files = ["key-file=munge.key", "socket=munge.socket", "pid-file=munge.pid", "seed-file=munge.seed"];
        cluster.launch(&format!(
            "munged --foreground --force {}",
            files.map(|file| format!("--{}", file.replace('=', &format!("={home}")))).join(" ")
        ));
        until("munge", || cluster.workspace.path("munge.socket").exists());
        cluster.launch("slurmctld -D");
        cluster.launch("slurmd -D -N localhost");
        until("the node", || cluster.ask("sinfo --noheader --format=%T") == "idle");
        cluster
    }
}

#[test]
#[ignore = "needs Slurm"]
fn a_task_that_is_cancelled_is_made_good_and_the_results_are_those_of_a_local_run() {
    let cluster = Cluster::start();
    let workspace = &cluster.workspace;
    let home = "it's \"our\" $HOME; 100%a `x`";
    workspace.copy(in_project("examples/calibration"), home);
    let study = format!("{home}/study.toml");
    let out = format!("{home}/the results");
    workspace.write(&study, &(workspace.read(&study).replace("1000", "24") + "[slurm]\ntasks = 3\n"));
    let mut command = cluster.command(env!("CARGO_BIN_EXE_baranov"));
    let child = command
        .args(["study", &study, "--slurm", "--out", &out])
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    until("the first result", || workspace.path(&format!("{out}/results/1-1/1.json")).exists());
    cluster.ask(&format!(
        "scancel {}_1",
        read_json(workspace.path(&format!("{out}/slurm/round-1.json")))["job"].as_str().unwrap()
    ));
    let ended = child.wait_with_output().unwrap();
    assert!(matches!(ended.status.code(), Some(0 | 3)), "{}", String::from_utf8_lossy(&ended.stderr));
    assert!(
        workspace.read(&format!("{out}/slurm/round-1-task-1.log")).contains("CANCELLED"),
        "Slurm's message is lost"
    );
    let second = read_json(workspace.path(&format!("{out}/slurm/round-2.json")));
    let again = second["tasks"].as_array().unwrap().iter().flat_map(|task| task.as_array().unwrap());
    assert!(
        again.map(|unit| unit["replicate"].as_u64().unwrap()).all(|replicate| (2..=8).contains(&replicate)),
        "{second}"
    );
    workspace.run("study", &study, "--out local");
    for file in ["estimates.csv", "summary.json"] {
        assert!(workspace.read(&format!("{out}/{file}")) == workspace.read(&format!("local/{file}")));
    }
}
