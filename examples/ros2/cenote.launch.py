"""Starts `cenote live`, with RViz and the simulator if they are asked for."""

import shlex
from pathlib import Path

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, OpaqueFunction, Shutdown

ARGUMENTS = {
    "explore": ("false", "Steer the robot, as well as map"),
    "config": ("", "A settings file"),
    "interface": ("", "The network interface to use; loopback if this is empty"),
    "options": ("", "More options of `cenote live`"),
    "rviz": ("true", "Start RViz"),
    "simulate": ("false", "Start a simulated robot"),
}
SECONDS_TO_WRITE_RESULTS = "120"


def processes(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations

    def is_on(name: str) -> bool:
        return str(given[name]).lower() in ("true", "1")

    shared = [f"--{name}={given[name]}" for name in ("config", "interface") if given[name]]
    live = ["cenote", "live", *shared, *shlex.split(given["options"])]
    started: list[Action] = [
        ExecuteProcess(
            cmd=live + (["--explore"] if is_on("explore") else []),
            output="screen",
            sigterm_timeout=SECONDS_TO_WRITE_RESULTS,
            on_exit=Shutdown(),
        )
    ]
    if is_on("simulate"):
        started.append(ExecuteProcess(cmd=["cenote", "simulate", "--force", *shared]))
    if is_on("rviz"):
        layout = str(Path(__file__).with_name("cenote.rviz"))
        network = {} if given["interface"] else {"ROS_LOCALHOST_ONLY": "1"}
        started.append(ExecuteProcess(cmd=["rviz2", "-d", layout], additional_env=network))
    return started


def generate_launch_description() -> LaunchDescription:
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*arguments, OpaqueFunction(function=processes)])
