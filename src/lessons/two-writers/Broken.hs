import Control.Monad.Trans.Class (lift)
import Control.Monad.Trans.Writer

viaStack :: WriterT [String] (WriterT [String] IO) ()
viaStack = tell ["<hello>"] >> lift (tell ["sent"])

-- The log of packets is handled, but the debug log is not.
main :: IO [String]
main = execWriterT viaStack
