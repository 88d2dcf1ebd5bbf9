"""What `teach.py` and `nbgrader_config.py` are made of. Students never get this folder.

Inside nbgrader, however it is run (`settings` plugs these in):
    cells, syntax        read a notebook, and the Python in it
    recognise, repair    put a student's notebook back into the shape that was released
    execute, kernel      run it, with the tests' names apart from the student's
    notes                what those steps have to say
    exchange             return feedback on a hub

Around nbgrader, for `teach.py`:
    course, ids          the course folder, and who is who in it
    sheets, roster       the platform's mark sheet, and the students on it
    archive, uploads     the platform's download, and whose each file is
    choose, intake       into submitted/
    mark                 the command, with autograde, workers, times, results and report
    export, feedback     the command, and what goes back to the students
    publish, leaks       the command, and its search for solutions
"""


class Refusal(Exception):
    """Something that the teacher can put right. The message says what, and needs no traceback."""
